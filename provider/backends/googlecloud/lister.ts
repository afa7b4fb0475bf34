import { allPages, type HttpApi, z } from "../kit";

interface ListRequest {
  readonly action: string;
  readonly path: string;
  readonly query: Record<string, string | undefined>;
}

/** Gives what reads every page of a collection. Google may leave out an empty list, and then `kind` tells its page. */
export function listerOf<Item>(kind: string, field: string, item: z.ZodType<Item>) {
  const answer = z
    .looseObject({ nextPageToken: z.string().optional() })
    .transform((page): unknown => ({
      items: page[field] ?? (page.kind === kind ? [] : undefined),
      next: page.nextPageToken || undefined,
    }))
    .pipe(z.object({ items: z.array(item), next: z.string().optional() }));
  return (api: HttpApi, request: ListRequest): Promise<Item[]> =>
    allPages((pageToken) => api.send({ ...request, query: { ...request.query, pageToken }, answer }));
}
