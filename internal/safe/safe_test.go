package safe

import "testing"

func TestTextStaysText(t *testing.T) {
	shell := func(word string) string { return Shell(word) }
	for _, c := range []struct {
		guard    func(string) string
		in, want string
	}{
		{Visible, "é \x1b[31m\u009b\u202e\xff\n", `é \x1b[31m\u009b\u202e\xff\n`},
		{Spreadsheet, "=cmd|' /C calc'!A0", "'=cmd|' /C calc'!A0"},
		{Spreadsheet, " @SUM(1)", "' @SUM(1)"},
		{Spreadsheet, "a-b", "a-b"},
		{Markdown, "<b>a|b</b> [x](y) _z_ η_critical", `&lt;b&gt;a\|b&lt;/b&gt; \[x\](y) \_z\_ η_critical`},
		{Markdown, "http://www.example.org", `http\://www\.example.org`},
		{shell, "it's $(x)", `'it'\''s $(x)'`},
		{shell, "beta=0.5,0.9", "beta=0.5,0.9"},
		{shell, "", "''"},
	} {
		if got := c.guard(c.in); got != c.want {
			t.Errorf("%q became %q, want %q", c.in, got, c.want)
		}
	}
}
