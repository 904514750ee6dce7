package tables

import (
	"fmt"
	"testing"
)

func TestBlocksAsSpreadsheetsCopyThem(t *testing.T) {
	for text, want := range map[string]string{
		"1":                        `[["1"]]`,
		"a\tb\r\nc\t\r\n":          `[["a" "b"] ["c" ""]]`,
		"1\n\n3\n":                 `[["1"] [""] ["3"]]`,
		"\n2\n\n":                  `[[""] ["2"] [""]]`,
		"\"two\nlines\"\t5\" pipe": `[["two\nlines" "5\" pipe"]]`,
		"a\tb\nc":                  `[]`,
		"\"open\tb":                `[]`,
		"":                         `[]`,
	} {
		block, err := readBlock(text)
		if got := fmt.Sprintf("%q", block); got != want || (err != nil) != (block == nil) {
			t.Errorf("%q gives %s, %v; want %s", text, got, err, want)
		}
	}
}

func FuzzBlock(f *testing.F) {
	f.Add("a\t\"b\n\"\"c\"\r\n\t\n")
	f.Fuzz(func(t *testing.T, text string) {
		block, err := readBlock(text)
		if err == nil && len(block) == 0 {
			t.Fatal("there is neither a block nor an error")
		}
		for _, row := range block {
			if len(row) != len(block[0]) || len(row) == 0 {
				t.Fatalf("%q is no rectangle", block)
			}
		}
	})
}
