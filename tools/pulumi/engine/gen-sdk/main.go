// Command gen-sdk reads a Pulumi package schema from standard input, and prints its SDK
// in the language given (nodejs, python or go) as a JSON object of file names and contents.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"

	gogen "github.com/pulumi/pulumi/pkg/v3/codegen/go"
	"github.com/pulumi/pulumi/pkg/v3/codegen/nodejs"
	"github.com/pulumi/pulumi/pkg/v3/codegen/python"
	"github.com/pulumi/pulumi/pkg/v3/codegen/schema"
)

const tool = "npm run generate"

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: gen-sdk nodejs|python|go < schema.json")
	}

	var spec schema.PackageSpec
	check(json.NewDecoder(os.Stdin).Decode(&spec))
	pkg, err := schema.ImportSpec(spec, nil, schema.ValidationOptions{})
	check(err)
	files, err := generate(os.Args[1], pkg)
	check(err)

	texts := map[string]string{}
	for name, content := range files {
		texts[name] = string(content)
	}
	check(json.NewEncoder(os.Stdout).Encode(texts))
}

func generate(language string, pkg *schema.Package) (map[string][]byte, error) {
	switch language {
	case "nodejs":
		return nodejs.GeneratePackage(tool, pkg, nil, nil, false, nil)
	case "python":
		return python.GeneratePackage(tool, pkg, nil, nil)
	case "go":
		return gogen.GeneratePackage(tool, pkg, nil)
	}
	return nil, fmt.Errorf("unknown language %q: use nodejs, python or go", language)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
