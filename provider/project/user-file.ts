import { z } from "zod";
import { type Problem, UserError } from "../base/problems";
import { Secret } from "../base/secret";
import { ROLES } from "../model/user";
import { conform } from "./conform";
import { openYaml } from "./files";

const text = z.string().min(1);
const optional = text.optional();

const usersSchema = z.array(
  z.strictObject({
    userName: text,
    accessKey: text,
    secretKey: text,
    id: optional,
    role: z.enum(ROLES).optional(),
    locked: z.boolean().optional(),
    firstName: optional,
    lastName: optional,
    email: optional,
  }),
);

/** A YAML or JSON list of users with the keys that they already have. */
export function readUserFile(path: string) {
  const problems: Problem[] = [];
  const users = conform(usersSchema, openYaml(path, problems));
  if (!users || problems.length > 0) throw new UserError(problems);
  return users.map((user) => ({ ...user, secretKey: new Secret(user.secretKey) }));
}
