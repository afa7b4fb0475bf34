import type { Collection, ServerReader, ServerWriter } from "../../store/store";

const ID = "last";
const ADDRESS: Collection<{ url: string }> = { kind: "address", keysOf: () => ({ id: ID }) };

/** Where a server last listened, as a browser on its machine would reach it. */
export async function lastAddress(reader: ServerReader): Promise<string | undefined> {
  return (await reader.document(ADDRESS, ID))?.url;
}

export function noteAddress(writer: ServerWriter, listening: string): Promise<void> {
  const url = listening.replace("//0.0.0.0:", "//127.0.0.1:").replace("//[::]:", "//[::1]:");
  return writer.putDocument(ADDRESS, { url });
}
