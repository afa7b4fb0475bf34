// All that a backend needs of dnsform. Users import it as pulumi-dnsform/backend.
export { z } from "zod";
export { UserError as BackendError, type Problem } from "../../base/problems";
export { type Name, parseName } from "../../dns/name";
export type { Rdata, RecordSet, SetRef } from "../../dns/record-set";
export { quote, unescapeText } from "../../dns/types/strings";
export { AUTO_TTL, optionsOf, withOptions, withoutOptions } from "../../dns/types/value-options";
export { routedSet, routesOf, setWithOptions } from "../../dns/types/value-options";
export type { Route, RouteValues, ValueOptions } from "../../dns/types/value-options";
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

// For a backend that speaks through its host's own library, checks for conflicts itself, or has aliases.
export { Coalescer } from "../../base/coalescer";
export { groupBy } from "../../base/group-by";
export { httpFetch } from "../../base/http-fetch";
export { problemsOf } from "../../base/problems";
export { proxyFor } from "../../base/proxy-for";
export { labelsOf } from "../../dns/name";
export { formatRdata } from "../../dns/rdata";
export { SetMap } from "../../dns/record-set";
export { ALIAS_TTL, ALIAS_TYPES, aliasOf, aliasRdata } from "../../dns/types/alias";
export { sameSet } from "../../model/equivalence";
export type { HostedZone, Location } from "../../model/known";
export { isLoopback } from "../../model/sign-in-config";
export { isVital } from "../../model/validation";
export type { WriteLimit } from "../../planner/pack-writes";
export { conflictOn } from "../open-zone";
export { unanswered } from "./http-api";
