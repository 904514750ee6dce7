// Package locale tells Fyne that the language is English, as Ramify's own is. In a locale that it
// cannot parse Fyne writes to standard error as it is initialised, even for a command that opens no window.
//
// This must happen first, so the package imports next to nothing: Go initialises
// ready packages in the order of their paths, and Fyne waits for text/template.
package locale

import "os"

// The character set is left alone, as the keyboard's input method needs it.
func init() {
	for _, name := range []string{"LC_ALL", "LC_MESSAGES", "LANG"} {
		if value := os.Getenv(name); value == "C" || value == "POSIX" { // These would override LANGUAGE.
			os.Unsetenv(name)
		}
	}
	os.Setenv("LANGUAGE", "en_GB")
}
