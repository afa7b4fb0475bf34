import { NavLink } from "react-router";

/** Each tab is a page with an address of its own. */
export function Tabs({
  label,
  tabs,
}: {
  label: string;
  tabs: readonly (readonly [to: string, label: string] | false)[];
}) {
  return (
    <nav className="tabs" aria-label={label}>
      {tabs.map(
        (tab) =>
          tab && (
            <NavLink key={tab[0]} to={tab[0]} end>
              {tab[1]}
            </NavLink>
          ),
      )}
    </nav>
  );
}
