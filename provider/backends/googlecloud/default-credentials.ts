import type { GoogleAuth } from "google-auth-library";
import { httpFetch, loadPeer, RequestFailure } from "../kit";

/** Narrower ones cannot impersonate a service account. */
const SCOPE = "https://www.googleapis.com/auth/cloud-platform";
const TIMEOUT_MS = 30_000;
const EVERY_URL = [/^/];

/** Gives a request's headers by Application Default Credentials. The library keeps each token until it is due. */
export function defaultCredentials(project: string): () => Promise<Record<string, string>> {
  let opened: Promise<GoogleAuth> | undefined;
  return async () => {
    const auth = await (opened ??= openAuth(project));
    try {
      return recordOf(await auth.getRequestHeaders());
    } catch (error) {
      throw new RequestFailure("refused", {
        code: "InvalidCredentials",
        message: `Google's Application Default Credentials gave no token: ${causeOf(error as Error)}`,
        fix: "run gcloud auth application-default login, set GOOGLE_APPLICATION_CREDENTIALS, or set token on the backend",
      });
    }
  };
}

async function openAuth(projectId: string): Promise<GoogleAuth> {
  const { GoogleAuth, gaxios } = await loadPeer("google-auth-library", () => import("google-auth-library"));
  // This client asks the machine's own metadata server, which no proxy can reach.
  gaxios.instance.defaults.noProxy = EVERY_URL;
  return new GoogleAuth({
    // Without it, the library would run gcloud and ask the metadata server for one.
    projectId,
    scopes: [SCOPE],
    clientOptions: { transporterOptions: { fetchImplementation: fetchToken, noProxy: EVERY_URL } },
  });
}

const fetchToken: typeof fetch = (url, { method = "GET", headers, body } = {}) =>
  httpFetch(new URL(url instanceof Request ? url.url : url), {
    method,
    headers: recordOf(new Headers(headers)),
    body: (body as string | URLSearchParams | undefined)?.toString(),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });

function recordOf(headers: Headers): Record<string, string> {
  const record: Record<string, string> = {};
  headers.forEach((value, name) => (record[name] = value));
  return record;
}

/** JSON's parser quotes the text around a fault, which here may be a key. */
function causeOf({ name, message }: Error): string {
  return name === "SyntaxError" ? "the credentials file is not JSON" : message;
}
