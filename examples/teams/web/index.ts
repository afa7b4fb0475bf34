// Pulumi.yaml sets actAs, so each change is checked against the platform stack's rules.
import * as pulumi from "@pulumi/pulumi";
import * as dnsform from "pulumi-dnsform";

const zone = "example.test";

// After `pulumi config set alias mail`, which the rules do not cover, `pulumi up` is refused.
const alias = new pulumi.Config().get("alias") ?? "shop";

const www = new dnsform.RecordSet("www", { zone, name: "www", type: "A", ttl: "5m", values: ["192.0.2.1"] });
new dnsform.RecordSet("alias", { zone, name: alias, type: "CNAME", values: [www.fqdn] });
