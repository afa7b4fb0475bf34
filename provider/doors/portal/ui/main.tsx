import { QueryClientProvider } from "@tanstack/react-query";
import { createRoot } from "react-dom/client";
import { createBrowserRouter, RouterProvider } from "react-router";
import { queries } from "./api";
import { App } from "./app";
import { Notice } from "./components/reasons";

const crashed = (
  <main>
    <Notice kind="error">This page has failed, which is a bug in dnsform. Load it again.</Notice>
  </main>
);
// Only this kind of router lets a page ask before it is left.
const router = createBrowserRouter([{ path: "*", element: <App />, errorElement: crashed }], {
  basename: "/ui",
});

createRoot(document.getElementById("root") as HTMLElement, {
  onCaughtError: (error) => reportError(error),
}).render(
  <QueryClientProvider client={queries}>
    <RouterProvider router={router} />
  </QueryClientProvider>,
);
