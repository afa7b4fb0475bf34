import { join } from "node:path";
import { pythonEnvironment } from "../../tools/python";
import { ROOT } from "../../tools/run";
import { freshKey, startBind } from "../support/bind";
import { run } from "../support/pulumi";
import { startServe } from "../support/serve";

test("vinyldns-python drives groups, zones, rules, record sets and batches", async () => {
  const key = freshKey("legacy", "hmac-md5");
  const bind = await startBind({ zones: ["python.test"], keys: [key] });
  const serve = await startServe({ policy: { allowedServers: [bind.server] } });
  try {
    const [admin, guest] = [await serve.user("admin"), await serve.user("guest")];
    const env = {
      AWS_EC2_METADATA_DISABLED: "true",
      VINYLDNS_API_URL: serve.url,
      VINYLDNS_ACCESS_KEY_ID: admin.accessKey,
      VINYLDNS_SECRET_ACCESS_KEY: admin.secretKey,
      GUEST_ACCESS_KEY: guest.accessKey,
      GUEST_SECRET_KEY: guest.secretKey,
    };
    const python = join(pythonEnvironment(join(ROOT, "tools/requirements/vinyldns.txt")), "python");
    await run(python, ["-B", "python-client.py", bind.server, key.name, key.secret], __dirname, env);
    expect((await bind.axfr("python.test")).filter((line) => !line.includes("ns1"))).toEqual([
      'note.python.test. 60 TXT "by a guest"',
      "www.python.test. 90 A 192.0.2.4",
    ]);
    for (const secret of [key.secret, admin.secretKey]) expect(serve.log()).not.toContain(secret);
  } finally {
    await Promise.all([serve.stop(), bind.stop()]);
  }
});
