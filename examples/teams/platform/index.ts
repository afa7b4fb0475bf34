// The operator's stack says who may change what. The teams keep their records in stacks of their own.
import * as dnsform from "pulumi-dnsform";

const platform = new dnsform.Group("platform", { name: "platform", admins: ["platform-ci"] });
const web = new dnsform.Group("web", { name: "web", admins: ["web-ci"] });

const { name: zone } = new dnsform.Zone("example", { name: "example.test", adminGroup: platform.name });

new dnsform.AclRule("everyone-reads", { zone, accessLevel: "Read" });

// Write would let the team create and update, but not remove what it made.
new dnsform.AclRule("web-runs-its-names", {
  zone,
  group: web.name,
  accessLevel: "Delete",
  recordMask: "www|shop",
  recordTypes: ["A", "AAAA", "CNAME"],
});

new dnsform.RecordSet("spf", { zone, name: "@", type: "TXT", values: ["v=spf1 -all"] });
