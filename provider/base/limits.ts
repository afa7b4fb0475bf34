/** A million records take about 40 MiB. */
export const MAX_FILE_BYTES = 256 * 2 ** 20;

/** Records in one master file, with all that it includes and generates. */
export const MAX_MASTER_FILE_RECORDS = 5_000_000;

/** Bytes of record data in one master file: a short `$GENERATE` line can ask for gigabytes. */
export const MAX_MASTER_FILE_DATA_BYTES = 2 ** 30;

/** Characters read for one master file. A file that is included twice counts twice. */
export const MAX_MASTER_FILE_CHARACTERS = 2 ** 30;

/** Rows of one CSV or TSV file, the empty ones too. */
export const MAX_TABLE_ROWS = 5_000_000;

export const MAX_INCLUDES = 20_000;

export const MAX_INCLUDE_DEPTH = 32;

/** A file with more errors than this is probably no master file, and reading stops. */
export const MAX_MASTER_FILE_PROBLEMS = 1000;

/** Nodes that the aliases and merge keys of one YAML file may add to it. */
export const MAX_ALIAS_EXPANSION = 5_000_000;

export const MAX_YAML_DEPTH = 64;

/** In one file of a named.conf. A zone takes about five. */
export const MAX_NAMED_CONF_STATEMENTS = 1_000_000;

export const MAX_NAMED_CONF_DEPTH = 32;

/** Records in one zone transfer. */
export const MAX_TRANSFER_RECORDS = 5_000_000;

/** Bytes of one zone transfer, counted both as sent and with its names uncompressed. */
export const MAX_TRANSFER_BYTES = 2 ** 30;
