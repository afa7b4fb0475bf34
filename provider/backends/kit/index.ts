// All that a backend needs of dnsform. Users import it as pulumi-dnsform/backend.
export { z } from "zod";
export { UserError as BackendError, type Problem } from "../../base/problems";
export { type Name, parseName } from "../../dns/name";
export type { RecordSet, SetRef } from "../../dns/record-set";
export { secretSchema } from "../../model/backend-settings/fields";
export type { SetChange } from "../../model/change";
export { type SetProblem, WriteError } from "../backend";
export { refuse } from "../refusals";
export type { Abilities } from "./abilities";
export { allPages } from "./all-pages";
export { type BackendDefinition, defineBackend } from "./contract";
export type { Host, HostContext, HostSets, HostZone } from "./contract";
export { HttpApi } from "./http-api";
export { Listing, setFromText, setToText, type TextSet } from "./listing";
export { RateLimit } from "./rate-limit";
export { backOff, RequestFailure, retry } from "./retry";
