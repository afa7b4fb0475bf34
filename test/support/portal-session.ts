/** Signs in to the portal by a one-time link, with no browser, and gives a caller of its procedures. */
export async function portalSession(link: string) {
  const { origin, hash } = new URL(link);
  const post = (name, input, cookie = "") =>
    fetch(`${origin}/ui/api/${name}`, {
      method: "POST",
      headers: { "content-type": "application/json", "x-dnsform-portal": "1", cookie },
      body: JSON.stringify(input),
    });
  const [cookie] = (await post("signInByLink", { token: hash.slice(1) })).headers
    .get("set-cookie")
    .split(";");
  return async (name: string, input: object = {}) => {
    const response = await post(name, input, cookie);
    return { status: response.status, ...(await response.json()) };
  };
}
