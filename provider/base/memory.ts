import { getHeapStatistics } from "node:v8";

/** Part of the heap's limit is the young generation, which holds nothing for long. */
const YOUNG_BYTES = 48 * 2 ** 20;
const USABLE_SHARE = 0.8;
const BYTES_BETWEEN_LOOKS = 2 ** 22;
const BYTES_PER_RECORD = 200;

export const MORE_MEMORY = "give Node more, as in NODE_OPTIONS=--max-old-space-size=4096";

/** Notices that input is about to fill the heap, so that it is refused in words and not by Node's crash. */
export class MemoryWatch {
  #unseenBytes = 0;

  isFullAfter(records: number, bytes: number): boolean {
    this.#unseenBytes += records * BYTES_PER_RECORD + bytes;
    if (this.#unseenBytes < BYTES_BETWEEN_LOOKS) return false;
    this.#unseenBytes = 0;
    const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
    return used > (limit - YOUNG_BYTES) * USABLE_SHARE;
  }
}
