package command

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/qpipe/qpipe/internal/files"
)

// WriteManual puts a page for root and for each of its commands into dir.
func WriteManual(ctx context.Context, dir string, root *cobra.Command) error {
	err := os.MkdirAll(dir, 0o777)
	for _, cmd := range append(visibleCommands(root), root) {
		err = cmp.Or(err, files.WriteAll(ctx, filepath.Join(dir, pageName(cmd)+".1"), []byte(pageOf(cmd))))
	}
	return err
}

func visibleCommands(parent *cobra.Command) (visible []*cobra.Command) {
	for _, cmd := range parent.Commands() {
		if cmd.IsAvailableCommand() {
			visible = append(visible, cmd)
		}
	}
	return visible
}

func pageName(cmd *cobra.Command) string { return strings.ReplaceAll(cmd.CommandPath(), " ", "-") }

func pageOf(cmd *cobra.Command) string {
	var page roff
	page.request(`TH %s 1 "" "qpipe %s" "qpipe manual"`, strings.ToUpper(pageName(cmd)), cmd.Root().Version)
	page.request("SH NAME")
	page.text(pageName(cmd) + " - " + cmd.Short)
	page.request("SH SYNOPSIS")
	page.text(cmd.UseLine())
	page.request("SH DESCRIPTION")
	if cmd.Long == "" {
		page.text(cmd.Short + ".")
	}
	page.paragraphs(cmd.Long)
	if cmd.HasAvailableSubCommands() {
		page.request("SH COMMANDS")
		for _, sub := range visibleCommands(cmd) {
			page.item(sub.Name(), sub.Short)
		}
	}
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	page.request("SH OPTIONS")
	cmd.Flags().VisitAll(page.option)
	if cmd.HasExample() {
		page.request("SH EXAMPLES")
		page.paragraphs(cmd.Example)
	}
	page.request("SH SEE ALSO")
	related := []string{"qpipe(1)"}
	if !cmd.HasParent() {
		related = nil
		for _, sub := range visibleCommands(cmd) {
			related = append(related, pageName(sub)+"(1)")
		}
	}
	page.text(strings.Join(related, ", "))
	return page.String()
}

// roff is the source of a man page.
type roff struct{ strings.Builder }

var roffEscapes = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, "\n.", "\n\\&.")

func (r *roff) request(format string, args ...any) { fmt.Fprintf(r, "."+format+"\n", args...) }

func (r *roff) text(text string) { r.WriteString(roffEscapes.Replace("\n" + text)[1:] + "\n") }

// paragraphs keeps the line breaks of a paragraph that has an indented line.
func (r *roff) paragraphs(text string) {
	for paragraph := range strings.SplitSeq(strings.Trim(text, "\n"), "\n\n") {
		if paragraph == "" {
			continue
		}
		r.request("PP")
		if strings.Contains("\n"+paragraph, "\n ") {
			r.request("nf")
			r.text(paragraph)
			r.request("fi")
		} else {
			r.text(paragraph)
		}
	}
}

func (r *roff) item(term, meaning string) {
	r.request("TP")
	r.request("B")
	r.text(term)
	r.text(meaning)
}

func (r *roff) option(flag *pflag.Flag) {
	if flag.Hidden {
		return
	}
	value, usage := pflag.UnquoteUsage(flag)
	term := strings.TrimSpace("--" + flag.Name + " " + value)
	if flag.Shorthand != "" {
		term = "-" + flag.Shorthand + ", " + term
	}
	switch flag.DefValue {
	case "", "0", "false", "[]":
	default:
		// The default of --threads is that of the machine which writes the page.
		if flag.Name != "threads" {
			usage += " (default " + flag.DefValue + ")"
		}
	}
	r.item(term, usage)
}
