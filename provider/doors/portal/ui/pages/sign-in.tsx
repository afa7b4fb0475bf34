import { useMutation } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { useLocation } from "react-router";
import { call, type OutputOf, reasonsOf } from "../api";
import { Button } from "../components/button";
import { TextField } from "../components/fields";
import { Form } from "../components/form";
import { Page } from "../components/page";
import { Reasons } from "../components/reasons";

/** Where this tab keeps the page that was asked for, while it is away at a provider or following a link. */
const ASKED = "asked";

export function isSignInPath(pathname: string): boolean {
  return /^\/sign-in(\/oidc)?$/.test(pathname);
}

export function SignIn({ ways }: { ways: OutputOf<"session">["ways"] }) {
  const { pathname, search, hash } = useLocation();
  const attempt = useMutation({
    mutationFn: async (signIn: () => Promise<unknown>) => {
      await signIn();
      if (!(await call("session", {})).user)
        throw new Error(
          "Your browser did not keep the sign-in. Allow cookies, and use the portal's https:// address",
        );
    },
    // The page is loaded anew, so that nothing stays of what an earlier user saw.
    onSuccess: () =>
      isSignInPath(pathname)
        ? location.replace(`/ui${sessionStorage.getItem(ASKED) ?? "/"}`)
        : location.reload(),
  });
  const leave = useMutation({
    mutationFn: () => call("beginOidc", {}),
    onMutate: () => attempt.reset(),
    onSuccess: ({ url }) => location.assign(url),
  });
  const { mutate } = attempt;
  useEffect(() => {
    if (!isSignInPath(pathname)) sessionStorage.setItem(ASKED, pathname + search + hash);
    else if (pathname.endsWith("oidc") && search) mutate(() => call("finishOidc", { query: search }));
    else if (hash) mutate(() => call("signInByLink", { token: hash.slice(1) }));
  }, [pathname, search, hash, mutate]);

  return (
    <main className="entrance">
      <Page title="Sign in to dnsform">
        <Reasons kind="error" reasons={reasonsOf(attempt.error ?? leave.error)} />
        {ways.oidc && (
          <Button
            kind={ways.password ? undefined : "primary"}
            busy={attempt.isPending || leave.isPending}
            onClick={() => leave.mutate()}
          >
            Continue with single sign-on
          </Button>
        )}
        {ways.oidc && ways.password && <p className="or">or</p>}
        {ways.password && (
          <PasswordForm
            isPending={attempt.isPending}
            onSubmit={(input) => {
              leave.reset();
              mutate(() => call("signInByPassword", input));
            }}
          />
        )}
        {!ways.oidc && !ways.password && (
          <p>
            Ask whoever runs this server for a link. They make one with <code>dnsform user login NAME</code>.
          </p>
        )}
      </Page>
    </main>
  );
}

interface PasswordFormProps {
  readonly isPending: boolean;
  readonly onSubmit: (input: { userName: string; password: string }) => void;
}

function PasswordForm({ isPending, onSubmit }: PasswordFormProps) {
  const [userName, setUserName] = useState("");
  const [password, setPassword] = useState("");
  return (
    <Form
      submit="Sign in"
      action={{ isPending, error: null }}
      onSubmit={() => onSubmit({ userName, password })}
    >
      <TextField
        label="User name"
        autoComplete="username"
        required
        autoFocus
        value={userName}
        onChange={setUserName}
      />
      <TextField
        label="Password"
        type="password"
        autoComplete="current-password"
        required
        value={password}
        onChange={setPassword}
      />
    </Form>
  );
}
