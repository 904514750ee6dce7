package examples

import (
	"bytes"
	"testing"
)

func TestExamplesAreAsTheProgramWritesThem(t *testing.T) {
	if entries, _ := files.ReadDir("."); len(entries) != len(All()) {
		t.Errorf("%d files, and %d are listed", len(entries), len(All()))
	}
	for _, e := range All() {
		p, data, err := Open(Prefix + e.Name)
		if err != nil {
			t.Fatal(err)
		}
		if saved, _ := p.Encode(); !bytes.Equal(saved, data) {
			t.Errorf("%s saves as\n%s", e.Name, saved)
		}
	}
}
