import { testTable } from "./table";
import { STORES } from "./world";

describe("on PostgreSQL", () => testTable(STORES.PostgreSQL));
