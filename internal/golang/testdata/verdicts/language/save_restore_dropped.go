// lin => race_freedom=fails

// race fails: "n = saved" is a real write, and the goroutine reads n at the same time.
package cases

//linrefine:impl scenario='Run()'
type T struct{}

func (*T) Run() {
	n, busy := 1, false
	done := make(chan int)
	go func() { done <- n }()
	defer func() { _ = busy }()
	saved := n
	busy = true
	n = saved
	<-done
}
