import { GROUP_PROCEDURES } from "./groups";
import { SESSION_PROCEDURES } from "./session";

export const PROCEDURES = {
  ...SESSION_PROCEDURES,
  ...GROUP_PROCEDURES,
};

export type Procedures = typeof PROCEDURES;
