package cli

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"ramify/projects/examples"
)

// says runs a command, and returns its output, which must hold some text.
func says(t *testing.T, status int, want string, args ...string) {
	t.Helper()
	if got, stdout, stderr := call(t, args...); got != status || !strings.Contains(stdout+stderr, want) {
		t.Errorf("%v: status %d, %s%s; want %d and %q", args, got, stdout, stderr, status, want)
	}
}

func rewrite(t *testing.T, path, old, replacement string) []byte {
	data, err := os.ReadFile(path)
	data = bytes.Replace(data, []byte(old), []byte(replacement), 1)
	if err != nil || os.WriteFile(path, data, 0o600) != nil {
		t.Fatal(err)
	}
	return data
}

func TestARecordGuardsAModel(t *testing.T) {
	t.Chdir(t.TempDir())
	says(t, 0, "3 results recorded", "record", "example:pumps", "-o", "é p.ramify")
	says(t, 0, "3 of 3", "check", "é p.ramify")
	says(t, 0, "Nothing changed", "diff", "example:pumps", "é p.ramify")
	rewrite(t, "é p.ramify", `"value": 24`, `"value": 24.00001`)
	says(t, 1, "probability was 2.28203984e-5 and is now 2.28204173e-5", "check", "é p.ramify")
	says(t, 1, "Value: 24 → 24.00001", "diff", "example:pumps", "é p.ramify", "--exit-code")
	says(t, 0, "Added parameter mttr", "diff", os.DevNull, "é p.ramify")
}

func TestUsersTextStaysText(t *testing.T) {
	t.Chdir(t.TempDir())
	says(t, 0, "", "convert", "example:pumps", "-o", "p.ramify")
	rewrite(t, "p.ramify", "No cooling", "</svg><script>λ")
	data := rewrite(t, "p.ramify", "Failure rate of a pump", "=SUM(A1)<script>")
	says(t, 0, "", "report", "p.ramify", "-o", "r.HTML")
	page, _ := os.ReadFile("r.HTML")
	if bytes.Contains(page, []byte("<script")) || regexp.MustCompile(`(src|href)="[^#]`).Match(page) ||
		!bytes.Contains(page, fmt.Appendf(nil, "%x", sha256.Sum256(data))) {
		t.Error("the page is not plain, self-contained and hashed")
	}
	for _, name := range []string{"p.csv", "p.xlsx"} {
		says(t, 0, "", "parameters", "p.ramify", "-o", name)
		says(t, 0, "Nothing changed", "diff", "p.ramify", "--parameters", name)
	}
	book, err := excelize.OpenFile("p.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	text, _ := book.GetCellValue("parameters", "H2")
	if formula, _ := book.GetCellFormula("parameters", "H2"); formula != "" || text != "=SUM(A1)<script>" {
		t.Errorf("the label is %q with the formula %q", text, formula)
	}
}

func TestEveryExampleHasAReportAndEveryStaticTreeALesson(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.pdf")
	for _, e := range examples.All() {
		says(t, 0, "", "report", examples.Prefix+e.Name, "-o", path)
		if data, _ := os.ReadFile(path); !bytes.HasPrefix(data, []byte("%PDF")) {
			t.Errorf("%s has no PDF", e.Name)
		}
	}
	for _, name := range []string{"pumps", "etcs", "trip", "spares", "unit", "moving-block"} {
		says(t, 0, "", "lesson", examples.Prefix+name, "-o", path)
	}
	says(t, 1, "needs a fault tree", "lesson", "example:burst", "-o", path)
	says(t, 0, "", "lesson", "example:switches", "--model", "published", "-o", path)
	says(t, 1, "constant rate", "lesson", "example:switches", "--model", "fixed_repair", "-o", path)
	says(t, 1, "no model", "lesson", "example:switches", "--model", "publishd", "-o", path)
}

// The manual shows a command on a line of its own, and may end it with "# → text" that it prints.
func TestTheCommandsInTheManualWork(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	var texts []byte
	for _, page := range append(pages, "../../README.md") {
		text, _ := os.ReadFile(page)
		texts = append(texts, text...)
	}
	t.Chdir(t.TempDir())
	commands := regexp.MustCompile(`(?m)^ramify (.*?)(?: +# (?:→ (.*)|.*))?$`).FindAllStringSubmatch(string(texts), -1)
	for _, command := range commands {
		var args []string
		for _, word := range regexp.MustCompile(`"[^"]*"|\S+`).FindAllString(command[1], -1) {
			args = append(args, strings.Trim(word, `"`))
		}
		says(t, 0, command[2], args...)
	}
	if len(commands) < 20 {
		t.Errorf("only %d commands were found", len(commands))
	}
}
