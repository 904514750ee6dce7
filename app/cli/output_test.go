package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ramify/projects"
)

func writeFile(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestNoCommandDestroysItsInputOrMisnamesItsOutput(t *testing.T) {
	t.Chdir(t.TempDir())
	_, project, _ := call(t, "examples", "pumps")
	files := map[string]string{
		"p.ramify":  project,
		"p.txt":     project,
		"log.txt":   "a\nb\na\n",
		"tree.txt":  "toplevel T; T or A; A lambda=1;",
		"rates.csv": "name,value,why\nmttr,3,because\n",
	}
	for name, text := range files {
		writeFile(t, name, text)
	}
	if err := os.Symlink("p.txt", "link.txt"); err != nil {
		t.Skip(err)
	}
	for _, args := range []string{
		"solve p.txt -o p.txt",
		"solve p.txt -o ./link.txt",
		"estimate log.txt -o log.txt",
		"record tree.txt -o tree.txt",
		"parameters p.ramify --parameters rates.csv -o rates.csv",
		"solve p.ramify --parameters rates.csv -o rates.csv",
		"solve p.txt -o p.ramify",
		"solve p.ramify -o x.pdf",
		"record p.ramify -o x.pdf",
		"estimate log.txt -o x.xlsx",
	} {
		if status, _, stderr := call(t, strings.Fields(args)...); status != misused {
			t.Errorf("%s: status %d, %s", args, status, stderr)
		}
	}
	for name, text := range files {
		if now, _ := os.ReadFile(name); string(now) != text {
			t.Errorf("%s has changed", name)
		}
	}
	for _, args := range []string{
		"record p.ramify -o p.ramify",
		"convert p.ramify --set mttr=2 -o p.ramify",
		"solve p.ramify -o out.log",
	} {
		if status, _, stderr := call(t, strings.Fields(args)...); status != succeeded {
			t.Errorf("%s: status %d, %s", args, status, stderr)
		}
	}
}

func TestAFileThatChangedMeanwhileIsNotOverwritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "p.ramify")
	writeFile(t, path, "theirs")
	err := writeOver(path, []byte("ours"), path, []byte("as it was read"))
	if now, _ := os.ReadFile(path); err == nil || string(now) != "theirs" {
		t.Errorf("it holds %s, after %v", now, err)
	}
}

func TestEverySheetThatIsWrittenIsReadBack(t *testing.T) {
	t.Chdir(t.TempDir())
	p := projects.New()
	texts := []string{
		"=A1", "'=B1", "-", "a;b;c;d", "two\nlines, and \"quotes\"", "1,5", "@x", "3\" valve", "Größe\t2", "TRUE",
	}
	for i, value := range []projects.Value{
		"1.125", "1500", "-3", "1/24/365", "10-3", "tri(1.125, 2.5, 1000)", "trap(1, 2, 3, 4)", "interval(x0, 2)",
		"-x0", "max(1, 2)",
	} {
		unit := []string{"", "FIT", "/h", "1/h", "weeks", "m", "%", "min", "per demand", "d"}[i]
		p.Parameters = append(p.Parameters, projects.Parameter{
			Name:    fmt.Sprint("x", i),
			Value:   value,
			Unit:    unit,
			Remarks: projects.Remarks{Source: texts[i], Label: texts[9-i]},
		})
	}
	for _, project := range []*projects.Project{p, projects.New()} {
		full, _ := project.Encode()
		blank := project.Clone()
		for i, x := range blank.Parameters {
			blank.Parameters[i] = projects.Parameter{Name: x.Name, Value: "7", Unit: x.Unit}
		}
		data, _ := blank.Encode()
		writeFile(t, "full.ramify", string(full))
		writeFile(t, "blank.ramify", string(data))
		for _, sheet := range []string{"s.csv", "s.xlsx"} {
			call(t, "parameters", "full.ramify", "-o", sheet)
			status, _, stderr := call(t, "convert", "blank.ramify", "--parameters", sheet, "-o", "again.ramify")
			if status != succeeded {
				t.Fatalf("%s: %s", sheet, stderr)
			}
			data, _ := os.ReadFile("again.ramify")
			again, _ := projects.Decode("again", data)
			for _, change := range projects.Diff(project, again) {
				t.Errorf("%s: %s: %v", sheet, change.Title(), change.Details())
			}
		}
	}
}

func TestCheckAndSolveAgree(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct{ first, second, gate, analysis string }{
		{"varying(time() / 10)", "probability(0.1)", "or", ""},
		{"periodic(1, 2, 1)", "exponential(1)", "pand", `{"id": "a", "kind": "mission", "model": "m"}`},
		{"varying(0.1)", "exponential(1)", "xor", `{"id": "a", "kind": "sil", "model": "m"}`},
		{"weibull(2, 1)", "exponential(1)", "pand", `{"id": "a", "kind": "hazard-rate", "model": "m"}`},
		{"exponential(1)", "exponential(1)", "or", `{"id": "a", "kind": "uncertainty", "model": "m"}`},
		{"tested(1, 1)", "tested(1, 3.14159265358)", "and", `{"id": "a", "kind": "importance", "model": "m"}`},
		{"", "", "and", `{"id": "a", "kind": "probability", "model": "m"}`},
	} {
		writeFile(t, "p.ramify",
			fmt.Sprintf(
				`{"format": "ramify", "version": 1, "analyses": [%s], "models": [{"id": "m", "kind": "fault-tree",
			"events": [{"id": "A", "law": %q}, {"id": "B", "law": %q}], "gates": [{"id": "T", "type": %q, "inputs": ["A", "B"]}]}]}`, c.analysis, c.first, c.second, c.gate))
		checked, _, listed := call(t, "check", "p.ramify")
		solved, _, refused := call(t, "solve", "p.ramify")
		if checked != failed || solved != failed || listed != refused {
			t.Errorf("%+v: check says %s and solve %s", c, listed, refused)
		}
	}
	status, stdout, _ := call(t, "solve", "p.ramify", "--analysis", "cut-sets")
	if status != succeeded || !strings.Contains(stdout, "T has 1 minimal cut set.") {
		t.Errorf("with no laws: %s", stdout)
	}
}

func TestAReportGivesTheAllClearOnlyWhenAllIsClear(t *testing.T) {
	t.Chdir(t.TempDir())
	const clear = "No problem, warning or comment was found"
	for _, c := range []struct{ event, flags, want string }{
		{`"law": "probability(q)"`, "", clear},
		{`"law": "probability(0.1 * q)"`, "--set q=0.3", "Not confirmed: given for 0.2"},
		{`"law": "repairable(q, 0.5)"`, "", "numbers of its own and no source"},
		{`"law": "exponential(q)"`, "", "never repaired"},
	} {
		writeFile(t, "p.ramify",
			`{"format": "ramify", "version": 1, "parameters": [{"name": "q", "value": 0.2, "source": "A handbook"}],
			"models": [{"id": "m", "kind": "fault-tree", "events": [{"id": "A", `+c.event+
				`}], "gates": [{"id": "T", "type": "or", "inputs": ["A"]}]}],
			"analyses": [{"id": "a", "kind": "probability", "model": "m"}]}`)
		call(t, strings.Fields("report p.ramify -o r.html "+c.flags)...)
		page, _ := os.ReadFile("r.html")
		if !strings.Contains(string(page), c.want) || c.want != clear && strings.Contains(string(page), clear) {
			t.Errorf("%s %s: the report does not say just %q", c.event, c.flags, c.want)
		}
	}
}
