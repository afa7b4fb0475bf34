const { connect, createServer } = require("node:net");

/** A server that passes each connection on to `target`. */
function relay(target) {
  return createServer({ noDelay: true }, (client) => {
    const upstream = connect({ ...target, noDelay: true });
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      from.on("error", () => to.destroy()).pipe(to);
    }
  });
}

// Run inside the namespace, it offers each port as a socket file, which can be reached from outside.
if (require.main === module)
  for (const port of process.argv.slice(2)) relay({ host: "127.0.0.1", port }).listen(`${port}.socket`);

module.exports = { relay };
