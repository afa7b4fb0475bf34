import { useMutation } from "@tanstack/react-query";
import { useId } from "react";
import { call, reasonsOf } from "../../api";
import { Button } from "../../components/button";
import { Dialog } from "../../components/dialog";
import { Reasons } from "../../components/reasons";
import { counted, type Row } from "./draft";

const EXAMPLE = `Change Type,Record Type,Input Name,TTL,Record Data
Add,A+PTR,www.example.com,300,192.0.2.1
Delete,CNAME,old.example.com,,`;

interface ImportDialogProps {
  readonly maxBytes: number;
  readonly onImport: (rows: readonly Row[]) => void;
  readonly onClose: () => void;
}

export function ImportDialog({ maxBytes, onImport, onClose }: ImportDialogProps) {
  const id = useId();
  const { mutate, data, error } = useMutation({
    // One byte over the limit is enough for the server to tell what is wrong.
    mutationFn: async (file: File) =>
      call("importRows", { name: file.name, base64: await base64Of(file.slice(0, maxBytes + 1)) }),
    onSuccess: ({ rows, warnings }) => warnings.length === 0 && onImport(rows),
  });
  return (
    <Dialog title="Import CSV" onClose={onClose}>
      <p>
        The file needs these headings, in any order. Its rows are added to yours, and nothing is sent yet.
      </p>
      <pre className="example mono">{EXAMPLE}</pre>
      <div className="field">
        <label htmlFor={id}>File</label>
        <input
          id={id}
          type="file"
          onChange={({ target }) => {
            const [file] = target.files ?? [];
            if (file) mutate(file);
            // Or the same file could not be chosen again once it is mended.
            target.value = "";
          }}
        />
      </div>
      <Reasons kind="error" reasons={reasonsOf(error)} />
      <Reasons kind="warning" reasons={data?.warnings ?? []} />
      <div className="buttons">
        <Button onClick={onClose}>Cancel</Button>
        {data && (
          <Button kind="primary" onClick={() => onImport(data.rows)}>
            Import {counted(data.rows.length, "row")}
          </Button>
        )}
      </div>
    </Dialog>
  );
}

function base64Of(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve((reader.result as string).split(";base64,")[1] ?? "");
    reader.onerror = () => reject(new Error("the file cannot be read"));
    reader.readAsDataURL(blob);
  });
}
