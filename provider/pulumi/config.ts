import type { z } from "zod";
import { type Problem, problemsOf, throwIfAny, UserError } from "../base/problems";
import { changedKeys, type Difference, newlySecret } from "./changes";
import { parseInputs, shapeProblems } from "./inputs";
import { holdsUnknown, type Properties, type Values } from "./properties";
import { providerShape } from "./shapes";

export type ProviderConfig = z.output<typeof providerShape.inputs>;

/** What the engine and the SDKs add to a provider's inputs. */
const ENGINE_KEYS = /^(?:version|pluginDownloadURL|__.*)$/;

export function readConfig(values: Values): ProviderConfig {
  return parseInputs(providerShape.inputs, settingsIn(values));
}

export function checkConfig(values: Values): Problem[] {
  try {
    throwIfAny(shapeProblems(providerShape.inputs, settingsIn(values)));
    return [];
  } catch (error) {
    return problemsOf(error);
  }
}

/** Nothing replaces the provider, for that would replace every resource that uses it. */
export function diffConfig(olds: Properties, news: Properties): Difference {
  const comparable = ({ values }: Properties) => ({ ...settingsIn(values), version: values.version });
  const changed = new Set([...changedKeys(comparable(olds), comparable(news)), ...newlySecret(olds, news)]);
  return { changed: [...changed], replaces: [] };
}

/** Stack config and the generated SDKs send `backends` as JSON text; YAML programs send an object. */
function settingsIn(values: Values): Values {
  const settings = Object.fromEntries(Object.entries(values).filter(([key]) => !ENGINE_KEYS.test(key)));
  const { backends } = settings;
  if (typeof backends !== "string" || holdsUnknown(backends)) return settings;
  try {
    return {
      ...settings,
      backends: JSON.parse(backends, (_, value: unknown) => value ?? undefined) as unknown,
    };
  } catch {
    // The parser's own message quotes the text, and so perhaps a key.
    throw new UserError({
      code: "InvalidProperty",
      message: "it is text, but not JSON",
      fix: "give an object that maps each backend's name to its settings",
      place: { property: "backends" },
    });
  }
}
