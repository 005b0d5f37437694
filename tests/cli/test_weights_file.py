from pathlib import Path

import numpy as np
import pytest
from command_samples import NOISY, load, save

import vecfilt_c

WEIGHTS = np.array([[1, 2, 1], [2, 4, 2], [1, 3, 0.5]])
RUN = "filter wvmf in.png -o out.png --weights weights.csv"


@pytest.mark.parametrize(
    "text",
    [
        "1;2,0;1\r\n2;4;2\r\n1;3,000;0,5\r\n",
        "sep=;\n1;2;1;;\n2;4;2;;\n1;3;5,0E-01;;\n;;;;\n\n",
        '1,2,1,"",\n2,4,2,"",\n1,3,"0,5","",\n"","","","",\n',
        ",,,\n,1,2,1\n,2,4,2\n,1,3,.5\n",
        "1\t2\t1\t\n2\t4\t2\t\n1\t3\t0,5\t\n\t\t\t\n",
        '"1,2,1"\n"2,4,2"\n"1,3,0.5"\n',
        "#weights, by hand!\n####\n#9,9,9\n1, 2, 1 # top\n2,4,2,#middle\n1,3,0.5;\n",
        "#NOTE!\n#size,3,3\n1 2 1 #WHY? taste\n2 4 2 #CHECK!\n1 3 0.5\n",
    ],
)
def test_as_spreadsheets_save_it(vecfilt, text):
    save("in.png")
    Path("weights.csv").write_text(text)
    vecfilt(RUN)
    assert np.array_equal(load("out.png"), vecfilt_c.wvmf(NOISY, weights=WEIGHTS))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("#DIV/0!,4,2", "cell A2: '#DIV/0!' is a formula that failed"),
        ('"#N/A","#N/A","#N/A"', "cell A2: '#N/A' is a formula"),
        ("2;4;#WERT!", "cell C2: '#WERT!' is a formula"),
        ("#ДЕЛ/0!", "cell A2: '#ДЕЛ/0!' is a formula"),
        ("2 #NAME? 2", "cell B2: '#NAME?' is a formula"),
        ("#REF!", "cell A2: '#REF!' is a formula"),
        ("#LICZBA!;4;2", "cell A2: '#LICZBA!' is a formula"),
        ("###,4,2", "cell A2: '###' is not a number"),
        ("2,,2", "cell B2: '' is not a number"),
        ('2,"1,000",2', "cell B2: '1,000' may have a decimal mark or one of thousands"),
        ("2,5;1.000;2", "cell B2: '1.000' may have"),
        ("2,4,", "2 numbers follow rows of 3"),
    ],
)
def test_a_bad_cell_is_named(refusal, row, message):
    save("in.png")
    Path("weights.csv").write_text(f"1,2,1\n{row}\n1,2,1\n", encoding="utf-8")
    assert message in refusal(RUN, status=2)
