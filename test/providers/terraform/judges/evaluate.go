// Evaluates JSON-syntax expressions with HashiCorp's HCL library, as Terraform does.
// It reads {"variables": {...}, "expressions": [...]}, and writes a {"value"} or an {"error"} for each expression.
package main

import (
	"encoding/json"
	"os"

	"github.com/hashicorp/hcl/v2"
	hcljson "github.com/hashicorp/hcl/v2/json"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"
	ctyjson "github.com/zclconf/go-cty/cty/json"
)

func main() {
	var input struct {
		Variables   ctyjson.SimpleJSONValue
		Expressions []json.RawMessage
	}
	if err := json.NewDecoder(os.Stdin).Decode(&input); err != nil {
		panic(err)
	}
	context := &hcl.EvalContext{
		Variables: input.Variables.AsValueMap(),
		Functions: map[string]function.Function{
			"concat":   stdlib.ConcatFunc,
			"tostring": stdlib.MakeToFunc(cty.String),
		},
	}
	results := []map[string]interface{}{}
	for _, source := range input.Expressions {
		value := cty.NilVal
		expression, diagnostics := hcljson.ParseExpression(source, "main.tf.json")
		if !diagnostics.HasErrors() {
			value, diagnostics = expression.Value(context)
		}
		if diagnostics.HasErrors() {
			results = append(results, map[string]interface{}{"error": diagnostics.Error()})
		} else {
			results = append(results, map[string]interface{}{"value": ctyjson.SimpleJSONValue{Value: value}})
		}
	}
	if err := json.NewEncoder(os.Stdout).Encode(results); err != nil {
		panic(err)
	}
}
