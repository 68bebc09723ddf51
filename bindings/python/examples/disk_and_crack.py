import matplotlib.pyplot as plt
import nlpml

problem = nlpml.Problem(
    extent=[(-3, 5), (-2, 2)], accuracy=0.01, k=12, kernel=nlpml.kernels.Constant(delta=0.06),
    medium={nlpml.Disk([-1, 0], radius=1): 1.7}, cracks=[[[2, -0.8], [3, 0.6]]],
)  # fmt: skip
wave = problem.scatter(direction=[1, 0])
wave.plot()
plt.savefig("disk_and_crack.png", bbox_inches="tight")
