import os, json
from types import SimpleNamespace
T = SimpleNamespace(remote=0.02, soft=1, pen_step=1.1, feasible=0.3, columns=2000, pool=8000, nopre=0, verbose=0, hot=3, cold=0.1, hot_timed=4,
  sp=0.07, bias=0.7, whole=450, region=300, rounds=30, gather=0.8, hot_mixed=4, hold=0.6, back=0.9, tilt=0.6, keep=[0,0.5,0.8,1], ex=0.62, re=0.25, per=200, least=3, enough=8)
T.__dict__.update(json.loads(os.environ.get("T", "{}")))
