import { Link } from "react-router";
import { useCall } from "../../api";
import { Badge } from "../../components/badge";
import { Empty } from "../../components/empty";
import { Loaded } from "../../components/loaded";
import { Page } from "../../components/page";
import { Section } from "../../components/section";
import { Table } from "../../components/table";
import { Time } from "../../components/time";
import { Keys } from "./keys";
import { ROLE_WORDS, signInWords } from "./words";

export function Account() {
  return (
    <Page title="Your account">
      <Loaded query={useCall("account", {})}>
        {(account) => (
          <>
            <dl className="facts card">
              <dt>User name</dt>
              <dd>{account.userName}</dd>
              {account.fullName && (
                <>
                  <dt>Name</dt>
                  <dd>{account.fullName}</dd>
                </>
              )}
              <dt>Email</dt>
              <dd>{account.email ?? <span className="muted">None, so you get no mail</span>}</dd>
              <dt>Role</dt>
              <dd>{ROLE_WORDS[account.role ?? "none"].name}</dd>
              <dt>Sign-in</dt>
              <dd>{signInWords(account.sources)}</dd>
              <dt>Since</dt>
              <dd>
                <Time iso={account.created} />
              </dd>
            </dl>
            <Section title="Your groups">
              <Table
                label="Your groups"
                rows={account.groups}
                keyOf={({ id }) => id}
                columns={[
                  { title: "Group", cell: ({ id, name }) => <Link to={`/groups/${id}`}>{name}</Link> },
                  {
                    title: "You are",
                    kind: "narrow",
                    cell: ({ isAdmin }) => (
                      <Badge tone={isAdmin ? "info" : undefined}>{isAdmin ? "Manager" : "Member"}</Badge>
                    ),
                  },
                ]}
                empty={
                  <Empty title="You are in no group">
                    Rights on zones come from groups. <Link to="/groups/all">Find your team's group</Link>,
                    and ask a manager to add you.
                  </Empty>
                }
              />
            </Section>
            <Keys {...account} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
