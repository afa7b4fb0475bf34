import {
  keepPreviousData,
  MutationCache,
  QueryCache,
  QueryClient,
  skipToken,
  useInfiniteQuery,
  useMutation,
  useQuery,
} from "@tanstack/react-query";
import type { Procedures } from "../procedures";
import type { Failure, Listing, Reason } from "../shapes";

type Name = keyof Procedures;
export type InputOf<N extends Name> = Procedures[N]["input"]["_zod"]["input"];
export type OutputOf<N extends Name> = Awaited<ReturnType<Procedures[N]["run"]>>;
export type ItemOf<N extends Name> = OutputOf<N> extends Listing<infer Item> ? Item : never;

const POLL_MS = 750;
const NO_ANSWER = { message: "The server did not answer", fix: "check your connection, and try again" };

export class CallError extends Error {
  constructor(
    readonly status: number,
    readonly reasons: readonly Reason[],
  ) {
    super(reasons[0]?.message);
  }
}

export function reasonsOf(error: Error | null): readonly Reason[] {
  return error instanceof CallError ? error.reasons : error ? [{ message: error.message }] : [];
}

export async function call<N extends Name>(name: N, input: InputOf<N>): Promise<OutputOf<N>> {
  const headers = { "content-type": "application/json", "x-dnsform-portal": "1" };
  const response = await fetch(`/ui/api/${name}`, {
    method: "POST",
    headers,
    body: JSON.stringify(input),
  }).catch(() => undefined);
  const body = (await response?.json().catch(() => undefined)) as
    ({ result: OutputOf<N> } & Partial<Failure>) | undefined;
  if (response?.ok && body) return body.result;
  throw new CallError(response?.status ?? 0, body?.reasons ?? [NO_ANSWER]);
}

/** A session that has ended shows in the next call, and the page then asks to sign in. */
function onError(error: Error): void {
  if (error instanceof CallError && error.status === 401)
    void queries.invalidateQueries({ queryKey: ["session"] });
}

export const queries: QueryClient = new QueryClient({
  queryCache: new QueryCache({ onError }),
  mutationCache: new MutationCache({ onError }),
  defaultOptions: { queries: { retry: false, networkMode: "always" }, mutations: { networkMode: "always" } },
});

/** Reads something, unless `input` is undefined. It asks again for as long as `isPending` says so. */
export function useCall<N extends Name>(
  name: N,
  input: InputOf<N> | undefined,
  isPending?: (output: OutputOf<N>) => boolean,
) {
  return useQuery<OutputOf<N>>({
    queryKey: [name, input],
    queryFn: input === undefined ? skipToken : () => call(name, input),
    refetchInterval: ({ state }) => (state.data !== undefined && isPending?.(state.data) ? POLL_MS : false),
  });
}

/** Reads a listing a page at a time. The last result stays while a new filter's is on its way. */
export function useListing<N extends Name>(
  name: N,
  input: InputOf<N>,
  isPending?: (item: ItemOf<N>) => boolean,
) {
  const itemsOf = (pages: readonly Listing<ItemOf<N>>[] = []) => pages.flatMap(({ items }) => items);
  const query = useInfiniteQuery({
    queryKey: [name, input, "pages"],
    initialPageParam: undefined as string | undefined,
    queryFn: ({ pageParam }) =>
      call(name, Object.assign({}, input, { from: pageParam })) as Promise<Listing<ItemOf<N>>>,
    getNextPageParam: ({ next }) => next,
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) =>
      isPending && itemsOf(state.data?.pages).some(isPending) ? POLL_MS : false,
  });
  return {
    data: query.data && itemsOf(query.data.pages),
    error: query.error,
    more: query.hasNextPage ? () => void query.fetchNextPage() : undefined,
  };
}

/** Changes something. All that the page shows is then read again. */
export function useAction<N extends Name>(name: N, onDone?: (output: OutputOf<N>) => unknown) {
  return useMutation<OutputOf<N>, Error, InputOf<N>>({
    mutationFn: (input) => call(name, input),
    onSuccess: (output) => {
      void queries.invalidateQueries();
      onDone?.(output);
    },
  });
}

/** Asks something once, when the user says so. It is for what changes nothing, but is too costly to ask again unbidden. */
export function useQuestion<N extends Name>(name: N) {
  return useMutation<OutputOf<N>, Error, InputOf<N>>({ mutationFn: (input) => call(name, input) });
}
