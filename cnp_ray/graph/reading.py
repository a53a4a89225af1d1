from pathlib import Path
from cnp_ray.graph.model import build_graph
def read_graph(path, format=None):
    L=Path(path).read_text().split('\n'); n=int(L[0]); a=[];b=[]
    for l in L[1:]:
        if ':' in l:
            u,r=l.split(':'); r=list(map(int,r.split())); a+=[int(u)]*len(r); b+=r
    return build_graph([str(i) for i in range(n)],a,b)
