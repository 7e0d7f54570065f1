//go:build unix

package page_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// browser drives a headless Chromium by its DevTools protocol, through two pipes.
type browser struct {
	t        testing.TB
	commands *os.File
	replies  *bufio.Reader
	lastID   int
	session  string
}

type message struct {
	ID     int
	Method string
	Params json.RawMessage
	Result json.RawMessage
	Error  *struct{ Message string }
}

type params map[string]any

func startBrowser(t testing.TB) *browser {
	t.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	cmd := exec.Command(path, "--headless", "--disable-gpu", "--no-first-run", "--remote-debugging-pipe", "--user-data-dir="+t.TempDir(),
		"--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic",
		"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--window-size=1400,900")
	if os.Geteuid() == 0 {
		cmd.Args = append(cmd.Args, "--no-sandbox") // Chromium does not start as root otherwise
	}
	theirCommands, commands, err := os.Pipe()
	require.NoError(t, err)
	replies, theirReplies, err := os.Pipe()
	require.NoError(t, err)
	// Wait returns only once every process that holds this pipe is gone.
	cmd.Stderr, cmd.WaitDelay, cmd.ExtraFiles = io.Discard, 20*time.Second, []*os.File{theirCommands, theirReplies}
	require.NoError(t, cmd.Start())
	theirCommands.Close()
	theirReplies.Close()
	t.Cleanup(func() {
		// Chromium ends when its commands do.
		commands.Close()
		defer time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() }).Stop()
		_ = cmd.Wait()
		replies.Close()
	})
	require.NoError(t, replies.SetReadDeadline(time.Now().Add(5*time.Minute)))

	b := &browser{t: t, commands: commands, replies: bufio.NewReader(replies)}
	target := call[struct{ TargetID string }](b, "Target.createTarget", params{"url": "about:blank"})
	b.session = call[struct{ SessionID string }](b, "Target.attachToTarget", params{"targetId": target.TargetID, "flatten": true}).SessionID
	for _, domain := range []string{"Page", "Runtime", "Log"} {
		b.do(domain+".enable", nil)
	}
	return b
}

// await reads messages up to a wanted one. The page must neither throw nor log.
func (b *browser) await(isWanted func(message) bool) message {
	b.t.Helper()
	for {
		text, err := b.replies.ReadBytes(0)
		require.NoError(b.t, err)
		var m message
		require.NoError(b.t, json.Unmarshal(text[:len(text)-1], &m))
		require.Nil(b.t, m.Error)
		require.NotContains(b.t, []string{"Runtime.exceptionThrown", "Log.entryAdded"}, m.Method, "%s", m.Params)
		if isWanted(m) {
			return m
		}
	}
}

func (b *browser) send(method string, with params) {
	b.lastID++
	command := params{"id": b.lastID, "method": method, "params": with}
	if b.session != "" {
		command["sessionId"] = b.session
	}
	text, err := json.Marshal(command)
	require.NoError(b.t, err)
	_, err = b.commands.Write(append(text, 0))
	require.NoError(b.t, err)
}

func call[Result any](b *browser, method string, with params) (result Result) {
	b.t.Helper()
	b.send(method, with)
	require.NoError(b.t, json.Unmarshal(b.await(func(m message) bool { return m.ID == b.lastID }).Result, &result))
	return result
}

func (b *browser) do(method string, with params) { call[struct{}](b, method, with) }

func evaluate[Value any](b *browser, expression string) Value {
	b.t.Helper()
	reply := call[struct {
		Result           struct{ Value Value }
		ExceptionDetails json.RawMessage
	}](b, "Runtime.evaluate", params{"expression": expression, "returnByValue": true, "awaitPromise": true})
	require.Empty(b.t, string(reply.ExceptionDetails))
	return reply.Result.Value
}

func (b *browser) open(address string) {
	b.t.Helper()
	b.send("Page.navigate", params{"url": address})
	b.await(func(m message) bool { return m.Method == "Page.loadEventFired" })
	state := evaluate[string](b, `(async () => {
		while (!document.body.dataset.state) await new Promise((wake) => setTimeout(wake, 5));
		return document.body.dataset.state;
	})()`)
	require.Equal(b.t, "ready", state, b.texts("#facts"))
}

// settle waits until the page has drawn.
func (b *browser) settle() {
	evaluate[float64](b, "new Promise((wake) => requestAnimationFrame(() => requestAnimationFrame(wake)))")
}

// cpuSeconds sums over Chromium's processes, which only the browser's own session may ask for.
func (b *browser) cpuSeconds() (sum float64) {
	defer func(page string) { b.session = page }(b.session)
	b.session = ""
	for _, process := range call[struct{ ProcessInfo []struct{ CPUTime float64 } }](b, "SystemInfo.getProcessInfo", nil).ProcessInfo {
		sum += process.CPUTime
	}
	return sum
}

func (b *browser) texts(selector string) []string {
	return evaluate[[]string](b, "[...document.querySelectorAll('"+selector+"')].map((each) => each.textContent.trim())")
}

type point struct{ X, Y float64 }

func (b *browser) mouse(event string, at point) {
	b.do("Input.dispatchMouseEvent", params{"type": event, "x": at.X, "y": at.Y, "button": "left", "clickCount": 1})
}

func (b *browser) click(at point) {
	b.mouse("mousePressed", at)
	b.mouse("mouseReleased", at)
}

func (b *browser) clickOn(selector string) {
	b.click(evaluate[point](b, fmt.Sprintf(`(() => {
		const target = document.querySelector(%q);
		target.scrollIntoView({block: "nearest"});
		const box = target.getBoundingClientRect();
		return {x: box.left + box.width / 2, y: box.top + box.height / 2};
	})()`, selector)))
}

// navigate waits until the page has followed the change of address that act makes.
func (b *browser) navigate(act func()) {
	evaluate[struct{}](b, `void (window.followed = new Promise((wake) => addEventListener("hashchange", () => wake(), {once: true})))`)
	act()
	evaluate[struct{}](b, "followed")
}

func (b *browser) follow(link string) { b.navigate(func() { b.clickOn(link) }) }

func (b *browser) visit(address string) {
	b.navigate(func() { evaluate[string](b, fmt.Sprintf("location.hash = %q", address)) })
}

func (b *browser) address() string { return evaluate[string](b, "location.hash") }

// heldKeys are the bits by which the protocol names modifier keys.
type heldKeys int

const (
	noKey   heldKeys = 0
	control heldKeys = 2
)

// wheel turns the wheel towards the user, or away for negative pixels.
func (b *browser) wheel(at point, pixels int, held heldKeys) {
	b.settle()
	b.do("Input.dispatchMouseEvent", params{"type": "mouseWheel", "x": at.X, "y": at.Y, "deltaX": 0, "deltaY": pixels, "modifiers": held})
	b.settle()
}

func (b *browser) press(keys ...string) {
	for _, key := range keys {
		text := ""
		if len(key) == 1 {
			text = key
		}
		b.do("Input.dispatchKeyEvent", params{"type": "keyDown", "key": key, "text": text})
		b.do("Input.dispatchKeyEvent", params{"type": "keyUp", "key": key})
	}
}

func (b *browser) search(text string) {
	evaluate[struct{}](b, "document.getElementById('search').select()")
	b.do("Input.insertText", params{"text": text})
}

func (b *browser) find(text string) {
	b.search(text)
	b.press("Enter")
}

func (b *browser) resize(width, height int) {
	b.do("Emulation.setDeviceMetricsOverride", params{"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false})
}

func (b *browser) setTheme(theme string) {
	b.do("Emulation.setEmulatedMedia", params{"features": []params{{"name": "prefers-color-scheme", "value": theme}}})
}
