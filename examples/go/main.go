package main

import (
	"github.com/pulumi/pulumi/sdk/v3/go/pulumi"
	"github.com/pulumi/pulumi/sdk/v3/go/pulumi/config"

	"pulumi-dnsform/sdk/go/dnsform"
)

func main() {
	pulumi.Run(declare)
}

// After `pulumi config set server HOST:PORT`, it writes to that server, with the key in DNS_KEY.
func backend(ctx *pulumi.Context) dnsform.BackendArgs {
	server := config.Get(ctx, "server")
	if server == "" {
		return dnsform.BackendArgs{Type: dnsform.BackendTypeZonefile, Directory: pulumi.String("zones")}
	}
	return dnsform.BackendArgs{
		Type:   dnsform.BackendTypeRfc2136,
		Server: pulumi.String(server),
		Key: dnsform.KeyArgs{
			Name:   pulumi.String("deploy"),
			Secret: dnsform.SecretSourceArgs{Env: pulumi.String("DNS_KEY")},
		},
	}
}

func declare(ctx *pulumi.Context) error {
	provider, err := dnsform.NewProvider(ctx, "dns", &dnsform.ProviderArgs{
		Backends: dnsform.BackendMap{"main": backend(ctx)},
		Policy:   dnsform.PolicyArgs{MinTtl: pulumi.Int(60)},
	})
	if err != nil {
		return err
	}
	through := pulumi.Provider(provider)

	zone, err := dnsform.NewZone(ctx, "zone", &dnsform.ZoneArgs{Name: pulumi.String("example.test")}, through)
	if err != nil {
		return err
	}

	www, err := dnsform.NewRecordSet(ctx, "www", &dnsform.RecordSetArgs{
		Zone:   zone.Name,
		Name:   pulumi.String("www"),
		Type:   pulumi.String("A"),
		Ttl:    pulumi.String("5m"),
		Values: pulumi.ToStringArray([]string{"192.0.2.1", "192.0.2.2"}),
	}, through)
	if err != nil {
		return err
	}

	rest, err := dnsform.NewZoneRecords(ctx, "rest", &dnsform.ZoneRecordsArgs{
		Zone: zone.Name,
		Records: dnsform.ListedRecordSetArray{
			dnsform.ListedRecordSetArgs{
				Name:   pulumi.String("docs"),
				Type:   pulumi.String("CNAME"),
				Values: pulumi.StringArray{www.Fqdn},
			},
			dnsform.ListedRecordSetArgs{
				Name:   pulumi.String("@"),
				Type:   pulumi.String("TXT"),
				Ttl:    pulumi.Int(600),
				Values: pulumi.StringArray{pulumi.String("v=spf1 -all")},
			},
		},
	}, through)
	if err != nil {
		return err
	}

	// DependsOn keeps a preview from reading before the set exists.
	live := dnsform.GetRecordSetsOutput(ctx, dnsform.GetRecordSetsOutputArgs{
		Zone: zone.Name,
		Name: www.Name,
		Type: pulumi.String("A"),
	}, through, pulumi.DependsOn([]pulumi.Resource{www}))

	first := pulumi.Int(0)
	ctx.Export("website", www.Fqdn)
	ctx.Export("addresses", live.RecordSets().Index(first).Values())
	ctx.Export("alias", rest.Records.Index(first).Values())
	return nil
}
