#pragma once
inline double knob[16] = {10, 10, 0.5, 0.01, 0.02, 0.9, 4, 0.05, 0.3, 1.1, 50, 10, 0.3};
