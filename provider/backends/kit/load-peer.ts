import { systemCodeOf } from "../../base/problems";
import { RequestFailure } from "./retry";

/** Loads a package that is installed only by those who need it. `load` imports it by name, which gives it its types. */
export async function loadPeer<Module>(name: string, load: () => Promise<Module>): Promise<Module> {
  try {
    return await load();
  } catch (error) {
    if (!systemCodeOf(error)?.endsWith("MODULE_NOT_FOUND")) throw error;
    throw new RequestFailure("refused", {
      code: "MissingPackage",
      message: `the backend's credentials need the package ${name}, which is not installed`,
      fix: `run npm install ${name} where dnsform is installed, or set token on the backend`,
    });
  }
}
