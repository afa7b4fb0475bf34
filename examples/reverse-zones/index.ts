import * as dnsform from "pulumi-dnsform";

// IPv4: 192.0.2.0/24. One resource holds the whole list, which suits generated records.
const CUSTOMER_BLOCK = "128-135";
const CUSTOMER_ZONE = `${CUSTOMER_BLOCK}.2.0.192.in-addr.arpa`;
const customerOctets = Array.from({ length: 8 }, (_, offset) => 128 + offset);

const ipv4 = new dnsform.Zone("ipv4", { name: "2.0.192.in-addr.arpa" });
const classless = new dnsform.Zone("classless", { name: CUSTOMER_ZONE });

new dnsform.ZoneRecords("ipv4", {
  zone: ipv4.name,
  records: [
    { name: "1", type: "PTR", values: ["www.example.test."] },
    { name: "25", type: "PTR", values: ["mail.example.test."] },
    // RFC 2317: the parent delegates 192.0.2.128/29, and points each address into the child zone.
    { name: CUSTOMER_BLOCK, type: "NS", values: ["ns1.customer.test."] },
    ...customerOctets.map((octet) => ({
      name: `${octet}`,
      type: "CNAME",
      values: [`${octet}.${CUSTOMER_ZONE}.`],
    })),
  ],
});

new dnsform.RecordSet("gateway", {
  zone: classless.name,
  name: "129",
  type: "PTR",
  values: ["gateway.customer.test."],
});

// IPv6: 2001:db8::/64. A name is the remaining 16 nibbles, last first.
const ipv6 = new dnsform.Zone("ipv6", { name: "0.0.0.0.0.0.0.0.8.b.d.0.1.0.0.2.ip6.arpa" });

new dnsform.RecordSet("www-v6", {
  zone: ipv6.name,
  name: "1.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0",
  type: "PTR",
  values: ["www.example.test."],
});
