// Package locale gives the C locale a language. Without one Fyne writes to
// standard error as it is initialised, even for a command that opens no window.
//
// This must happen first, so the package imports next to nothing: Go initialises
// ready packages in the order of their paths, and Fyne waits for text/template.
package locale

import "os"

func init() {
	for _, name := range []string{"LC_ALL", "LC_MESSAGES", "LANG"} {
		switch os.Getenv(name) {
		case "", "C", "POSIX", "C.UTF-8", "C.utf8":
			os.Unsetenv(name)
		default:
			return
		}
	}
	os.Setenv("LANG", "en_GB.UTF-8")
}
