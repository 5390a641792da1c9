package engine

func (r *run) nonlinear() error { return &Refusal{r.settings.Method, "not written yet"} }
