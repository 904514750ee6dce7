package projects

import (
	"bytes"
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"
)

// unused notes each field of the format, by whether no value under v sets it.
func unused(v reflect.Value, fields map[string]bool) {
	switch v.Kind() {
	case reflect.Pointer:
		unused(v.Elem(), fields)
	case reflect.Slice:
		for i := range v.Len() {
			unused(v.Index(i), fields)
		}
	case reflect.Map:
		for _, member := range v.Seq2() {
			unused(member, fields)
		}
	case reflect.Struct:
		for field, value := range v.Fields() {
			if !field.IsExported() {
				continue
			}
			name := v.Type().Name() + "." + field.Name
			missing, seen := fields[name]
			fields[name] = (missing || !seen) && value.IsZero()
			unused(value, fields)
		}
	}
}

func TestAFileOfVersion1WithEveryFieldOpensWhole(t *testing.T) {
	saved, err := os.ReadFile("testdata/version1.ramify")
	if err != nil {
		t.Fatal(err)
	}
	p, err := Decode("version1.ramify", saved)
	if err != nil {
		t.Fatal(err)
	}
	if again, _ := p.Clone().Encode(); !bytes.Equal(again, saved) {
		t.Errorf("it is saved again as\n%s", again)
	}
	if err := p.Check(p.Scope()).Err(); err != nil {
		t.Error(err)
	}
	fields := map[string]bool{}
	unused(reflect.ValueOf(p), fields)
	for name, missing := range fields {
		if missing {
			t.Errorf("the file does not use %s", name)
		}
	}
}

func TestMigrationsRunInOrderFromTheVersionOfTheFile(t *testing.T) {
	step := func(letter byte) migration {
		return func(data []byte) ([]byte, error) { return append(data, letter), nil }
	}
	steps := []migration{step('a'), step('b'), step('c')}
	if got, err := migrate(nil, 2, steps); string(got) != "bc" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	steps[2] = func([]byte) ([]byte, error) { return nil, errors.New("no") }
	if _, err := migrate(nil, 1, steps); err == nil || !strings.Contains(err.Error(), "version 3 to 4") {
		t.Errorf("got %v", err)
	}
}

func TestTheSchemaInTheManualIsCurrent(t *testing.T) {
	want, _ := JSONSchema()
	if got, err := os.ReadFile("../docs/ramify.schema.json"); err != nil || !bytes.Equal(got, want) {
		t.Error("write it again with: go run . schema > docs/ramify.schema.json")
	}
}

func TestADiffIsOfMeaning(t *testing.T) {
	saved, _ := os.ReadFile("testdata/version1.ramify")
	old, _ := Decode("old", saved)
	next := old.Clone()
	tree := next.Model("tree")
	next.Layout = nil
	next.Parameters[0].Value = "tri(5e2,1000.0, (4000))"
	tree.Events[0], tree.Events[1], tree.Gates[0].Inputs = tree.Events[1], tree.Events[0], []string{"U", "D", "C"}
	if changes := Diff(old, next); changes != nil {
		t.Errorf("got %v", changes)
	}
	tree.Gates[1].Inputs = []string{"B", "A"}
	tree.Label = "other"
	tree.CommonCauses = nil
	next.Analyses[1].Requirements[0].Limit = "0.2"
	next.Model("net").Arcs[1].Inhibitor = false
	var got []string
	for _, c := range Diff(old, next) {
		got = append(got, c.Title()+" "+c.Details()[0])
	}
	want := "Changed gate S of tree inputs: A, B → B, A|Changed arc Q → t of net inhibitor: " +
		"yes → none|Changed requirement R of a limit: 0.1 → 0.2|Removed common cause CC of tree type: " +
		"beta-factor|Reworded model tree label: L → other"
	if strings.Join(got, "|") != want {
		t.Errorf("got %q", got)
	}
}

// eachList visits every slice in two values of one type, side by side.
func eachList(a, b reflect.Value, path string, visit func(path string, a, b reflect.Value)) {
	switch a.Kind() {
	case reflect.Pointer:
		eachList(a.Elem(), b.Elem(), path, visit)
	case reflect.Struct:
		for i := range a.NumField() {
			eachList(a.Field(i), b.Field(i), path+"."+a.Type().Field(i).Name, visit)
		}
	case reflect.Map:
		for _, key := range a.MapKeys() {
			eachList(a.MapIndex(key), b.MapIndex(key), path, visit)
		}
	case reflect.Slice:
		if a.Len() > 0 {
			visit(path, a, b)
		}
		for i := range a.Len() {
			eachList(a.Index(i), b.Index(i), path, visit)
		}
	}
}

func TestACloneSharesNoListAndARevisionEveryOneThatStays(t *testing.T) {
	data, err := os.ReadFile("testdata/version1.ramify")
	if err != nil {
		t.Fatal(err)
	}
	p := decode(t, string(data))
	eachList(reflect.ValueOf(p), reflect.ValueOf(p.Clone()), "", func(path string, a, b reflect.Value) {
		if a.Pointer() == b.Pointer() {
			t.Errorf("a clone shares %s", path)
		}
	})
	revised, _ := p.Revise(func(p *Project) error {
		p.Models[0].Label += " revised"
		return nil
	})
	eachList(reflect.ValueOf(p), reflect.ValueOf(revised), "", func(path string, a, b reflect.Value) {
		if a.Pointer() != b.Pointer() && path != ".Models" {
			t.Errorf("a revision has a copy of %s", path)
		}
	})
}
