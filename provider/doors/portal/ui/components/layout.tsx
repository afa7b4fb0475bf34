import type { ReactNode } from "react";
import { Link, NavLink, useLocation } from "react-router";
import { useAction } from "../api";
import { useUser } from "../user";
import { Toasts } from "./toasts";

export function Layout({ children }: { children: ReactNode }) {
  const user = useUser();
  const { pathname } = useLocation();
  const signOut = useAction("signOut", () => location.assign("/ui/"));
  return (
    <>
      <a className="skip" href="#main">
        Skip to the content
      </a>
      <header className="top">
        <div>
          <Link className="brand" to="/zones">
            dnsform
          </Link>
          <nav aria-label="Main">
            <NavLink to="/zones">Zones</NavLink>
            <NavLink to="/search">Search</NavLink>
            <NavLink to="/requests" className={pathname === "/transfers" ? "active" : undefined}>
              Requests
            </NavLink>
            <NavLink to="/groups">Groups</NavLink>
            {user.role && <NavLink to="/admin">Admin</NavLink>}
          </nav>
          <nav aria-label="Account" className="account">
            <NavLink to="/account">{user.userName}</NavLink>
            <button onClick={() => signOut.mutate({})}>Sign out</button>
          </nav>
        </div>
      </header>
      <main id="main">{children}</main>
      <Toasts />
    </>
  );
}
