package cmd_test

import (
	"fmt"
	"go/types"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// goNamesNow lists what a program in another module can rely on, a line for each promise.
func goNamesNow(t *testing.T) []string {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, "ppcdump/...")
	if err != nil {
		t.Fatal(err)
	}
	var all []string
	for _, p := range loaded {
		if strings.Contains(p.PkgPath, "/internal") || p.Name == "main" {
			continue
		}
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				all = append(all, promises(p.PkgPath+"."+name, object)...)
			}
		}
	}
	return all
}

func promises(name string, object types.Object) []string {
	switch o := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", name, typeText(o.Type()), o.Val().ExactString())}
	case *types.TypeName:
		return typePromises(name, o.Type())
	}
	return []string{name + " " + typeText(object.Type())}
}

func typePromises(name string, t types.Type) []string {
	var all []string
	if s, isStruct := t.Underlying().(*types.Struct); isStruct {
		all = append(fieldPromises(name, s), "type "+name+" struct")
	} else {
		all = append(all, "type "+name+" "+typeText(t.Underlying()))
	}
	if types.Comparable(t) {
		all = append(all, "type "+name+" is comparable")
	}
	for receiver, of := range map[string]types.Type{name: t, "*" + name: types.NewPointer(t)} {
		for m := range types.NewMethodSet(of).Methods() {
			if m.Obj().Exported() {
				all = append(all, fmt.Sprintf("method (%s) %s %s", receiver, m.Obj().Name(), typeText(m.Type())))
			}
		}
	}
	return all
}

func fieldPromises(name string, s *types.Struct) []string {
	var all []string
	for f := range s.Fields() {
		if inner, isStruct := f.Type().Underlying().(*types.Struct); f.Exported() {
			all = append(all, fmt.Sprintf("field %s.%s %s", name, f.Name(), typeText(f.Type())))
		} else if f.Embedded() && isStruct {
			all = append(all, fieldPromises(name, inner)...)
		}
	}
	return all
}

// typeText leaves out the names of parameters, which are no promise.
func typeText(t types.Type) string {
	s, isFunc := types.Unalias(t).(*types.Signature)
	if !isFunc {
		return types.TypeString(types.Unalias(t), (*types.Package).Name)
	}
	list := func(vars *types.Tuple) string {
		var texts []string
		for v := range vars.Variables() {
			texts = append(texts, typeText(v.Type()))
		}
		return strings.Join(texts, ", ")
	}
	params := list(s.Params())
	if s.Variadic() {
		params += "..."
	}
	return fmt.Sprintf("func(%s) (%s)", params, list(s.Results()))
}

func TestReleasedGoNamesAreKept(t *testing.T) { keeps(t, "go-names.txt", goNamesNow(t)) }
