import { z } from "zod";
import { type Problem, problemsOf, UserError } from "../base/problems";
import { type EditRequest, editSchema } from "../model/edit";
import { conform } from "./conform";
import { openYaml } from "./files";

const batchSchema = z.strictObject({
  changes: z.array(editSchema),
  comment: z.string().optional(),
  ownerGroup: z.string().min(1).optional(),
});

/** Lends `work` the batch in a YAML file, and gives each problem that it throws the line of its change. */
export async function withBatchFile<Result>(
  path: string,
  work: (request: EditRequest) => Promise<Result>,
): Promise<Result> {
  const problems: Problem[] = [];
  const root = openYaml(path, problems);
  const request = conform(batchSchema, root);
  if (!request || problems.length > 0) throw new UserError(problems);
  try {
    return await work(request);
  } catch (error) {
    const placed = ({ place }: Problem) =>
      place && "property" in place ? root.at(place.property).place() : place;
    throw new UserError(problemsOf(error).map((problem) => ({ ...problem, place: placed(problem) })));
  }
}
