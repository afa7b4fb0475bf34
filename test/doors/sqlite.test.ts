import { testTable } from "./table";
import { STORES } from "./world";

describe("on SQLite", () => testTable(STORES.SQLite));
