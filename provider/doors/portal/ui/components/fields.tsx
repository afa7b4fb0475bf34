import { type ComponentProps, type ReactNode, useId } from "react";

interface FieldProps<Value> {
  readonly label: string;
  /** For a field in a row of a table, or in a toolbar. */
  readonly hideLabel?: boolean;
  readonly hint?: ReactNode;
  readonly error?: ReactNode;
  readonly value: Value;
  readonly onChange: (value: Value) => void;
}

type Rest<Tag extends "input" | "select" | "textarea"> = Omit<ComponentProps<Tag>, "value" | "onChange">;
type Control = { id: string; "aria-describedby"?: string; "aria-invalid": boolean };

function Field({
  label,
  hideLabel,
  hint,
  error,
  children,
}: Omit<FieldProps<never>, "value" | "onChange"> & { children: (control: Control) => ReactNode }) {
  const id = useId();
  const note = error || hint;
  return (
    <div className="field">
      <label htmlFor={id} className={hideLabel ? "unseen" : undefined}>
        {label}
      </label>
      {children({ id, "aria-describedby": note ? `${id}-note` : undefined, "aria-invalid": !!error })}
      {note && (
        <small id={`${id}-note`} className={error ? "invalid" : "muted"}>
          {note}
        </small>
      )}
    </div>
  );
}

export function TextField({
  label,
  hideLabel,
  hint,
  error,
  onChange,
  ...rest
}: FieldProps<string> & Rest<"input">) {
  return (
    <Field {...{ label, hideLabel, hint, error }}>
      {(control) => (
        <input
          autoComplete="off"
          autoCapitalize="off"
          spellCheck={false}
          {...control}
          {...rest}
          onChange={({ target }) => onChange(target.value)}
        />
      )}
    </Field>
  );
}

export function TextArea({
  label,
  hideLabel,
  hint,
  error,
  onChange,
  ...rest
}: FieldProps<string> & Rest<"textarea">) {
  return (
    <Field {...{ label, hideLabel, hint, error }}>
      {(control) => (
        <textarea rows={2} {...control} {...rest} onChange={({ target }) => onChange(target.value)} />
      )}
    </Field>
  );
}

/** An option is a value, or a value and its label. */
export function SelectField<Value extends string>({
  label,
  hideLabel,
  hint,
  error,
  onChange,
  options,
  ...rest
}: FieldProps<Value> & Rest<"select"> & { options: readonly (Value | readonly [Value, string])[] }) {
  return (
    <Field {...{ label, hideLabel, hint, error }}>
      {(control) => (
        <select {...control} {...rest} onChange={({ target }) => onChange(target.value as Value)}>
          {options.map((option) => {
            const [value, text] = typeof option === "string" ? [option, option] : option;
            return (
              <option key={value} value={value}>
                {text}
              </option>
            );
          })}
        </select>
      )}
    </Field>
  );
}

export function Checkbox({
  label,
  hint,
  value,
  onChange,
  disabled,
}: FieldProps<boolean> & { disabled?: boolean }) {
  return (
    <label className="checkbox">
      <input
        type="checkbox"
        checked={value}
        disabled={disabled}
        onChange={({ target }) => onChange(target.checked)}
      />
      <span>
        {label}
        {hint && <small className="muted">{hint}</small>}
      </span>
    </label>
  );
}
