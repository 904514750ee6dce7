package cli

import (
	"bytes"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/goccy/go-json"
)

func call(t *testing.T, args ...string) (status int, stdout, stderr string) {
	var out, log bytes.Buffer
	status = Run(t.Context(), args, &out, &log, func(source string) error {
		out.WriteString("window " + source)
		return nil
	})
	return status, out.String(), log.String()
}

func TestStatusAndMessages(t *testing.T) {
	empty := filepath.Join(t.TempDir(), "empty.ramify")
	if err := os.WriteFile(empty, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		args   string
		status int
		says   string
	}{
		{"", 0, "window "},
		{"example:etcs", 0, "window example:etcs"},
		{"version", 0, Version},
		{"examples", 0, "example:pumps"},
		{"solve --help", 0, "--set"},
		{"check example:etcs", 0, "0 errors"},
		{"solve example:etcs --analysis target", 0, "6.17e-5"},
		{"slove x", 2, `"solve"`},
		{"solve", 2, "--help"},
		{"solve example:pumps --format xml", 2, "text, json or csv"},
		{"solve example:pumps --set mttr", 2, "NAME=VALUE"},
		{"plot example:pumps -o x.gif", 2, ".png"},
		{"solve " + empty, 1, "empty.ramify: the file is empty"},
		{"check no.ramify", 1, "no.ramify"},
		{"solve example:pumps --set mtr=1", 1, `"mttr"`},
		{"solve example:pumps --set lambda=-1", 1, `event "A"`},
		{"solve example:pumps --analysis targte", 1, `"target"`},
		{"solve example:pumps --analysis pumps --top Nope", 1, `"Nope"`},
	} {
		status, stdout, stderr := call(t, strings.Fields(c.args)...)
		said := stdout
		if c.status != 0 {
			said = stderr
		}
		if status != c.status || !strings.Contains(said, c.says) {
			t.Errorf("%s: status %d, %q, %q; want %d and %q", c.args, status, stdout, stderr, c.status, c.says)
		}
	}
}

func TestJSONAndCSV(t *testing.T) {
	args := []string{
		"solve", "example:pumps", "--analysis", "probability", "--top", "A", "--time", "10", "--set", "lambda=0.1",
		"--set", "mttr=10", "--format",
	}
	_, stdout, _ := call(t, append(args, "json")...)
	var got struct {
		Results []struct {
			Analysis, Kind, Method string
			Exact                  bool
			Values                 map[string]float64
			Tables                 map[string]struct{ Columns []string }
			Warnings               []string
		}
	}
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || len(got.Results) != 1 {
		t.Fatalf("%v in %s", err, stdout)
	}
	r := got.Results[0]
	if math.Abs(r.Values["probability"]+math.Expm1(-2)/2) > 1e-15 || !r.Exact || r.Warnings == nil ||
		len(r.Tables["nodes"].Columns) != 2 {
		t.Errorf("got %+v", r)
	}
	_, stdout, _ = call(t, append(args, "csv")...)
	rows, err := csv.NewReader(strings.NewReader(stdout)).ReadAll()
	if err != nil || !strings.HasPrefix(rows[3][6], "0.43233235838") {
		t.Errorf("%v in %s", err, stdout)
	}
}

func TestPictures(t *testing.T) {
	for ending, start := range map[string]string{"png": "\x89PNG", "svg": "<", "pdf": "%PDF"} {
		for _, command := range []string{"plot", "draw"} {
			path := filepath.Join(t.TempDir(), "out."+ending)
			status, _, stderr := call(t, command, "example:etcs", "-o", path)
			data, _ := os.ReadFile(path)
			if status != 0 || !bytes.HasPrefix(data, []byte(start)) || len(data) < 2000 {
				t.Errorf("%s to %s: status %d, %d bytes, %s", command, ending, status, len(data), stderr)
			}
		}
	}
}

func TestConvertThereAndBack(t *testing.T) {
	net := filepath.Join(t.TempDir(), "net.pnml")
	project := filepath.Join(t.TempDir(), "net.ramify")
	status, _, stderr := call(t, "convert", "example:kanban", "--set", "N=1", "-o", net)
	if status != 0 || !strings.Contains(stderr, "not carried over") {
		t.Fatal(status, stderr)
	}
	call(t, "convert", net, "--chain", "-o", project)
	for _, file := range []string{net, project} {
		_, stdout, stderr := call(t, "solve", file, "--analysis", "reachability")
		if !strings.Contains(stdout, "160 markings") {
			t.Error(stdout, stderr)
		}
	}
	if status, _, stderr := call(t, "convert", "example:pumps", "-o", net); status != 1 ||
		!strings.Contains(stderr, "Petri net") {
		t.Error(status, stderr)
	}
}
