package rgsolve

import "github.com/rgsolve/rgsolve/internal/model"

func explain(res *Result, p *model.Model, sol *model.Solution, opts *Options, maximize bool, monitor *model.Monitor) {
}
