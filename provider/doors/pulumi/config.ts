import { type Problem, problemsOf, UserError } from "../../base/problems";
import { configProblems, parseInputs } from "../../resources/inputs";
import type { Difference } from "../../resources/lifecycle";
import { type ProviderConfig, providerShape } from "../../resources/shapes";
import { changedKeys, holdsUnknown, isContainer, type Values } from "../../resources/values";
import { withCamelCaseKeys } from "./camel-case";

/** What the engine and the SDKs add to a provider's inputs. */
const ENGINE_KEYS = /^(?:version|pluginDownloadURL|__.*)$/;

export function readConfig(values: Values): ProviderConfig {
  return parseInputs(providerShape.inputs, settingsIn(values));
}

export function checkConfig(values: Values): Problem[] {
  try {
    return configProblems(settingsIn(values));
  } catch (error) {
    return problemsOf(error);
  }
}

export function unknownSettings(values: Values): string[] {
  return Object.keys(values).filter((key) => !(key in providerShape.inputs.shape));
}

/** Nothing replaces the provider, for that would replace every resource that uses it. */
export function diffConfig(olds: Values, news: Values): Difference {
  const comparable = (values: Values) => ({ ...settingsIn(values), version: values.version });
  return { changed: changedKeys(comparable(olds), comparable(news)), replaces: [] };
}

const OBJECT_KEYS = {
  backends: "maps each backend's name to its settings",
  policy: "holds the policy's settings",
};

/** Stack config and the generated SDKs send objects as JSON text; YAML programs send them as they are. */
function settingsIn(values: Values): Values {
  const settings = Object.fromEntries(Object.entries(values).filter(([key]) => !ENGINE_KEYS.test(key)));
  for (const [property, purpose] of Object.entries(OBJECT_KEYS)) {
    const text = settings[property];
    if (typeof text !== "string" || holdsUnknown(text)) continue;
    try {
      settings[property] = JSON.parse(text, (_, value: unknown) => value ?? undefined);
    } catch {
      // The parser's own message quotes the text, and so perhaps a key.
      const fix = `give an object that ${purpose}`;
      throw new UserError({
        code: "InvalidProperty",
        message: "it is text, but not JSON",
        fix,
        place: { property },
      });
    }
  }
  return respelled(settings);
}

/** The backends' names are the user's own. */
function respelled(settings: Values): Values {
  const { backends, policy } = settings;
  const named = isContainer(backends) && !Array.isArray(backends) && Object.entries(backends);
  return {
    ...settings,
    ...(named && {
      backends: Object.fromEntries(named.map(([name, each]) => [name, withCamelCaseKeys(each)])),
    }),
    ...(policy !== undefined && { policy: withCamelCaseKeys(policy) }),
  };
}
