// Command gen-sdk reads a Pulumi package schema from standard input, and prints its
// TypeScript SDK as a JSON object of file names and contents.
package main

import (
	"encoding/json"
	"log"
	"os"

	"github.com/pulumi/pulumi/pkg/v3/codegen/nodejs"
	"github.com/pulumi/pulumi/pkg/v3/codegen/schema"
)

func main() {
	log.SetFlags(0)

	var spec schema.PackageSpec
	check(json.NewDecoder(os.Stdin).Decode(&spec))
	pkg, err := schema.ImportSpec(spec, nil, schema.ValidationOptions{})
	check(err)
	files, err := nodejs.GeneratePackage("npm run generate", pkg, nil, nil, false, nil)
	check(err)

	texts := map[string]string{}
	for name, content := range files {
		texts[name] = string(content)
	}
	check(json.NewEncoder(os.Stdout).Encode(texts))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
