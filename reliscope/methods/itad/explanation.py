TEXT = r"""
The **IT architecture documents (ITAD)** say which data elements, inputs and outputs the software needs, and what is
planned for each. Counts of these give four metrics, where 0 means that everything is planned.

| Metric | Formula |
| --- | --- |
| Data handling | $D = 3 - (D_2 + D_3 + T_1)/D_1$ |
| Interoperability | $I = 8 - (I_2 + T_2 + T_4 + T_8)/I_1 - (O_2 + T_3 + T_6 + T_{10})/O_1$ |
| Configurability | $C = 8 - (C_1 + C_3 + T_5 + T_9)/I_1 - (C_2 + C_4 + T_7 + T_{11})/O_1$ |
| Fault handling | $F = 6 - (E_1 + F_1 + T_8)/I_1 - (E_2 + F_2 + T_{10})/O_1$ |

**The published prediction** grades each metric against triangular terms from low (L) to high (H) and applies 13
rules. AND is the minimum and OR the maximum. Each rule clips its conclusion, the conclusions are joined by their
maximum, and the prediction is the mean of the highest part. The paper gives only each term's range; we put the peaks
at the middle, and at the outer end for the first and last term.

**Assumptions.** The rules are expert opinion that their authors had not yet validated, so neither figure is a measured
probability. The rules leave many cases uncovered, and a better design can get a lower prediction. For its own example
(D 0.225, I 0.45, C 0.4, F 0.26) the paper prints 0.615, which its ranges and rules cannot give: they give 0.8125.

**The readiness index is Reliscope's own**, and no probability. Each metric loses steps as it worsens, its
factor falls to $0.693^{\text{steps}}$, and the index is the product of the four factors. It is high above 4/7 and low
below 0.24. The base 0.693 is fitted to the paper's printed 0.615, so that agreement is no evidence. Your own
calibration changes the prediction, never the index.

**The to-do list** is found by a greedy search: it does reach the index that it states, but a shorter list may exist.

**Source.** M. S. Dattathreya and H. Singh, *Software reliability prediction for Army vehicle*.
"""
