/** A little under the longest string that Node can hold. A million records take about 40 MiB. */
export const MAX_FILE_BYTES = 500 * 2 ** 20;
