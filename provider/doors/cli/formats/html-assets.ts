export const STYLE = `
:root { color-scheme: light dark; --line: #8884; --create: #1a7f37; --update: #8a5a00; --delete: #cf222e }
@media (prefers-color-scheme: dark) { :root { --create: #56d364; --update: #e3b341; --delete: #ff7b72 } }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 76rem; margin: 2rem auto; padding: 0 1rem }
[hidden] { display: none !important }
h1 { font-size: 1rem; font-weight: 500; opacity: .7; margin: 0 }
.summary { font-size: 1.35rem; font-weight: 600; margin: .2rem 0 1rem }
.create { color: var(--create) } .update { color: var(--update) } .delete { color: var(--delete) }
.problem { border-left: 3px solid; padding: .2rem .8rem; margin: .5rem 0; overflow-wrap: anywhere }
.filter { display: flex; flex-wrap: wrap; gap: .6rem; align-items: center; position: sticky; top: 0; padding: .6rem 0; background: Canvas }
input, select { font: inherit; padding: .35rem .6rem; border: 1px solid var(--line); border-radius: 6px }
input { flex: 1 }
details { border: 1px solid var(--line); border-radius: 8px; margin: .8rem 0; overflow-x: auto }
summary { padding: .6rem .8rem; cursor: pointer; overflow-wrap: anywhere }
small { border: 1px solid; border-radius: 1em; padding: 0 .6em; margin-left: .3em; white-space: nowrap }
.note { margin: 0 .8rem .5rem; opacity: .75; overflow-wrap: anywhere }
table { width: 100%; min-width: 44rem; border-collapse: collapse; table-layout: fixed }
th { text-align: left; font-size: .8rem; opacity: .7 }
th.action, th.type { width: 4.5rem } th.ttl { width: 7rem }
th, td { padding: .3rem .8rem; border-top: 1px solid var(--line); vertical-align: top }
td { font: 13px/1.6 ui-monospace, monospace; overflow-wrap: anywhere }
td div { white-space: pre-wrap }
`;

export const SCRIPT = `
const [text, action, count] = document.querySelector(".filter").children;
function filter() {
  const words = text.value.toLowerCase().split(/\\s+/);
  let shown = 0, total = 0;
  for (const section of document.querySelectorAll("details")) {
    const heading = [...section.querySelectorAll("summary b, .note")].map((part) => part.textContent).join(" ");
    const rows = section.querySelectorAll("tbody tr"), earlier = shown;
    for (const row of rows) {
      const content = (heading + " " + row.textContent).toLowerCase();
      row.hidden = !row.dataset.action.startsWith(action.value) || !words.every((word) => content.includes(word));
      if (!row.hidden) shown++;
    }
    total += rows.length;
    section.hidden = rows.length > 0 && shown === earlier;
  }
  count.value = shown + " of " + total;
}
text.oninput = action.oninput = filter;
filter();
`;
