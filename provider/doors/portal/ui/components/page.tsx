import { type ReactNode, useEffect, useRef } from "react";
import { Link } from "react-router";

interface PageProps {
  readonly title: string;
  /** The page above this one. */
  readonly back?: { readonly to: string; readonly label: string };
  /** A line of facts or badges under the title. */
  readonly summary?: ReactNode;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
}

export function Page({ title, back, summary, actions, children }: PageProps) {
  const heading = useRef<HTMLHeadingElement>(null);
  // The link that led here is gone, and the keyboard would start again from the top bar.
  useEffect(() => {
    if (document.activeElement === document.body && history.length > 1) heading.current?.focus();
  }, []);
  return (
    <>
      <title>{`${title} · dnsform`}</title>
      <div className="page-head">
        <div>
          {back && (
            <Link className="back" to={back.to}>
              {back.label}
            </Link>
          )}
          <h1 ref={heading} tabIndex={-1}>
            {title}
          </h1>
          {summary && <div className="summary">{summary}</div>}
        </div>
        {actions && <div className="actions">{actions}</div>}
      </div>
      {children}
    </>
  );
}
