/** The fields that a form has changed. Only those are sent, so that someone else's edit of another field stays. */
export function changedFields<Fields extends object>(
  before: Fields | undefined,
  after: Fields,
): Partial<Fields> {
  const differs = (key: keyof Fields) => JSON.stringify(before?.[key]) !== JSON.stringify(after[key]);
  return Object.fromEntries(
    Object.entries(after).filter(([key]) => differs(key as keyof Fields)),
  ) as Partial<Fields>;
}
