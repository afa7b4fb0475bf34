// With no backends configured, each zone is a file in zones/, beside Pulumi.yaml.
import * as dnsform from "pulumi-dnsform";

const netops = new dnsform.Group("netops", {
  name: "netops",
  email: "netops@example.test",
  admins: ["ops-ci"],
});
const web = new dnsform.Group("web", { name: "web", email: "web@example.test", admins: ["web-ci"] });

const { name: zone } = new dnsform.Zone("example", { name: "example.test", adminGroup: netops.name });

new dnsform.AclRule("web-writes-www", {
  zone,
  group: web.name,
  accessLevel: "Write",
  recordMask: "www.*",
  recordTypes: ["A", "AAAA"],
});

const ns1 = new dnsform.RecordSet("ns1", { zone, name: "ns1", type: "A", values: ["192.0.2.53"] });
const mail = new dnsform.RecordSet("mail", { zone, name: "mail", type: "A", values: ["192.0.2.25"] });
const www = new dnsform.RecordSet("www", {
  zone,
  name: "www",
  type: "A",
  ttl: "5m",
  values: ["192.0.2.1", "192.0.2.2"],
});

new dnsform.RecordSet("www-v6", { zone, name: "www", type: "AAAA", values: ["2001:db8::1"] });
new dnsform.RecordSet("docs", { zone, name: "docs", type: "CNAME", values: [www.fqdn] });
new dnsform.RecordSet("ns", { zone, name: "@", type: "NS", values: [ns1.fqdn] });
new dnsform.RecordSet("mx", { zone, name: "@", type: "MX", values: [mail.fqdn.apply((to) => `10 ${to}`)] });
new dnsform.RecordSet("spf", { zone, name: "@", type: "TXT", values: ["v=spf1 mx -all"] });

export const website = www.fqdn;
