package sources

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"ramify/projects"
)

func opened(t *testing.T, text string) (*projects.Project, error) {
	path := filepath.Join(t.TempDir(), "Zoë's model.TXT")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := Open(path)
	return s.Project, err
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for _, clean := range []string{
		"{\"format\": \"ramify\", \"version\": 1,\n\"title\": \"Café\"}",
		"<opsa-mef>\n<define-fault-tree name=\"t\"><define-gate name=\"Café\"><constant " +
			"value=\"true\"/></define-gate></define-fault-tree></opsa-mef>",
		"toplevel \"Café\";\n\"Café\" lambda=1E-5;",
		"<pnml>\n<net id=\"n\" type=\"ptnet\"><place id=\"Café\"/></net></pnml>",
	} {
		want, err := opened(t, clean)
		if err != nil {
			t.Fatal(err)
		}
		wide, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(clean)
		legacy, _ := charmap.Windows1252.NewEncoder().String(clean)
		for _, text := range []string{wide, legacy, "\uFEFF" + strings.ReplaceAll(clean, "\n", "\r\n")} {
			if got, err := opened(t, text); err != nil || projects.Diff(want, got) != nil {
				t.Errorf("%q: %v", text, err)
			}
		}
	}
}

func TestFilesPastALimitAreRefused(t *testing.T) {
	const head = `{"format": "ramify", "version": 1, `
	for want, text := range map[string]string{
		"100,000 elements":     head + `"parameters": [` + strings.Repeat("{}, ", 100_000) + "{}]}",
		"JSON values":          head + `"title": [` + strings.Repeat("1,", 2_500_000) + "1]}",
		"500,000 XML elements": "<opsa-mef>" + strings.Repeat("<a/>", 500_000) + "</opsa-mef>",
		"100 deep":             "<pnml>" + strings.Repeat("<a>", 200),
		"1,000,000 words":      "toplevel a; a or" + strings.Repeat(" b", 1_000_000) + ";",
		"32 MiB":               strings.Repeat(" ", 33<<20),
	} {
		if _, err := opened(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
