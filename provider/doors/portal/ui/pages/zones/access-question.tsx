import { useState } from "react";
import { type InputOf, useCall } from "../../api";
import { Badge } from "../../components/badge";
import { TextField } from "../../components/fields";
import { Form } from "../../components/form";
import { Section } from "../../components/section";
import { UserField } from "../../components/user-field";
import { useUser } from "../../user";
import { LEVELS } from "./rule-words";
import { useZone } from "./zone-page";
import { plainName } from "./zone-words";

export function AccessQuestion() {
  const zoneId = useZone().id;
  const [userName, setUserName] = useState(useUser().userName);
  const [name, setName] = useState("");
  const [type, setType] = useState("A");
  const [question, setQuestion] = useState<InputOf<"access">>();
  const { data: answer, error, isLoading } = useCall("access", question);
  return (
    <Section
      title="What may a user do?"
      hint="By the zone's groups and rules. Support users may also read everything, and super users change it."
    >
      <div className="card">
        <Form
          action={{ error, isPending: isLoading }}
          submit="Check access"
          onSubmit={() => setQuestion({ zoneId, userName, name, type })}
        >
          <div className="row roomy">
            <UserField label="User" value={userName} onChange={setUserName} />
            <TextField
              label="At the name"
              placeholder="www, or @ for the zone"
              required
              value={name}
              onChange={setName}
            />
            <TextField label="Of the type" required value={type} onChange={setType} />
          </div>
          <p role="status">
            {answer && (
              <>
                <Badge tone={LEVELS[answer.level].tone}>{LEVELS[answer.level].label}</Badge> At{" "}
                <code>
                  {plainName(answer.name)} {answer.type}
                </code>
                , <strong>{answer.userName}</strong> {LEVELS[answer.level].may}, because {answer.reason}.
              </>
            )}
          </p>
        </Form>
      </div>
    </Section>
  );
}
