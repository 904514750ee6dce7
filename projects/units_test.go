package projects

import (
	"math"
	"strings"
	"testing"
)

func treeOf(unit string, law Value, parameters ...Parameter) *Project {
	p := New()
	p.TimeUnit = unit
	p.Parameters = parameters
	p.Models = []Model{{
		ID: "m", Kind: FaultTree,
		Events: []Event{{ID: "A", Law: law}},
		Gates:  []Gate{{ID: "Top", Type: "or", Inputs: []string{"A"}}},
	}}
	return p
}

func TestPastingIntoAnotherUnitOfTimeKeepsEveryQuantity(t *testing.T) {
	parameters := []Parameter{
		{Name: "free", Value: "tri(1e-5, 2e-5, 4e-5)"},
		{Name: "mttr", Value: "90", Unit: "min"},
		{Name: "mu", Value: "1 / mttr"},
		{Name: "wrong", Value: "2 * free", Unit: "/h"},
	}
	for law, powers := range map[Value][]float64{
		"repairable(1e-4, 0.1)":                   {-1, -1},
		"repairable(free, mu)":                    {-1, -1},
		"repairable(wrong, 1 / 8)":                {-1, -1},
		"repairable(2 * free^2 * mttr, 1 / mttr)": {-1, -1},
		"tested(10 FIT, 720)":                     {-1, 1},
		"weibull(2, 3 * 1000)":                    {0, 1},
		"probability(free * mttr)":                {0},
	} {
		from := treeOf("h", law, parameters...)
		into := treeOf("d", "probability(0)")
		ids, _, err := into.Paste("m", from.Fragment("m", []string{"A"}))
		if err != nil {
			t.Fatal(err)
		}
		pasted := into.Model("m").Event(ids[0]).Law
		_, before := law.Call()
		_, after := pasted.Call()
		for i, power := range powers {
			old, _ := from.Scope().Formula(before[i])
			now, _ := into.Scope().Formula(after[i])
			want := from.Scope().Crisp(old) / math.Pow(24, power)
			if got := into.Scope().Crisp(now); math.Abs(got/want-1) > 1e-14 {
				t.Errorf("%s became %s, whose argument %d is %v, want %v", law, pasted, i, got, want)
			}
		}
		if err := into.Check(into.Scope()).Err(); err != nil {
			t.Errorf("%s became %s: %v", law, pasted, err)
		}
	}
}

func TestWhatCannotBeConvertedIsNotPasted(t *testing.T) {
	for _, law := range []Value{"exponential(1e-5 + 10 FIT)", "varying(1 - exp(-1e-4 * time()))"} {
		_, _, err := treeOf("d", "").Paste("m", treeOf("h", law).Fragment("m", []string{"A"}))
		if err == nil || !strings.Contains(err.Error(), "cannot be told") {
			t.Errorf("%s gives %v", law, err)
		}
	}
}

func TestAParametersUnitOnlyWarns(t *testing.T) {
	p := treeOf("h", "repairable(1e-5, mttr)", Parameter{Name: "mttr", Value: "8", Unit: "h"})
	problems := p.Check(p.Scope())
	if len(problems) != 1 || !problems[0].Warning || !strings.Contains(problems[0].Error(), "write 1 / mttr") {
		t.Errorf("got %v", problems)
	}
}

func TestNoEditTurnsAUnitIntoANameOrBack(t *testing.T) {
	day := Parameter{Name: "d", Value: "10"}
	asUnit := treeOf("h", "exponential(2/d)")
	asName := treeOf("h", "exponential(2/d)", day)
	if asName.UnitsKept(asUnit) == nil || asUnit.UnitsKept(asName) == nil {
		t.Error("2/d changed its meaning")
	}
	if _, _, err := asName.Clone().Paste("m", asUnit.Fragment("m", []string{"A"})); err == nil {
		t.Error("2/d changed its meaning in a paste")
	}
	renamed := asName.Clone()
	if err := renamed.RenameParameter("d", "n"); err != nil || renamed.UnitsKept(asName) != nil {
		t.Errorf("d cannot be renamed: %v", err)
	}
}

func TestListsAndDistributionsTakeUnits(t *testing.T) {
	rate := Parameter{Name: "x", Value: "1000", Unit: "FIT", Distribution: "uniform(0.5 FPMH, 1.5e-6/h)"}
	p := treeOf("d", "exponential(x)", rate)
	values, err := p.InOwnUnit("x", &Numbers{List: []Value{"5", "2 FPMH", "1e-6/h"}}, p.Scope())
	if err != nil || values[0] != 5 || values[1] != 2000 || math.Abs(values[2]-1000) > 1e-10 {
		t.Errorf("the list is %v (%v)", values, err)
	}
	if _, err := p.InOwnUnit("x", &Numbers{List: []Value{"8 h"}}, p.Scope()); err == nil {
		t.Error("a time is taken for a rate")
	}
	if d, err := p.Distribution(&p.Parameters[0], p.Scope()); err != nil || math.Abs(d.Mean/24e-6-1) > 1e-14 {
		t.Errorf("the mean is %v (%v)", d.Mean, err)
	}
}
