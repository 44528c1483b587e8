package verdict

import "github.com/linrefine/linrefine/model/lts"

// Block adds a thread to Blocked, with its line of source. It is for a thread
// that can still step but will get nowhere.
func (w *Witness) Block(m *lts.Model, t lts.ThreadView) {
	w.Blocked = append(w.Blocked, Blocked{Thread: t.Thread, Position: t.Position, Source: w.sourceLine(m, t.Position)})
}
