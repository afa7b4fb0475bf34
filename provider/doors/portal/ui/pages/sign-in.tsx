import { useEffect } from "react";
import { useLocation, useNavigate } from "react-router";
import { call, queries, reasonsOf } from "../api";
import { useMutation } from "@tanstack/react-query";
import { Page } from "../components/page";
import { Reasons } from "../components/reasons";

export function SignIn() {
  const [{ pathname, hash }, navigate] = [useLocation(), useNavigate()];
  const token = pathname === "/sign-in" ? hash.slice(1) : "";
  const { mutate, error } = useMutation({
    mutationFn: (token: string) => call("signInByLink", { token }),
    // Nothing that an earlier user saw may stay.
    onSuccess: () => queries.resetQueries().then(() => navigate("/", { replace: true })),
  });
  useEffect(() => void (token && mutate(token)), [token, mutate]);
  return (
    <main className="entrance">
      <Page title="Sign in to dnsform">
        <Reasons kind="error" reasons={reasonsOf(error)} />
        <p>
          Ask whoever runs this server for a link. They make one with <code>dnsform user login NAME</code>.
        </p>
      </Page>
    </main>
  );
}
