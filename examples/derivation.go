package examples

func init() {
	catalogue = append(catalogue, entry("treiber-steps", "Treiber's stack, derived by hand in three steps", "treibersteps/treibersteps.go", sound))
}
