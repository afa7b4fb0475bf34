import { runPlugin } from "./protocol/plugin";

void runPlugin(() => import("./provider"));
