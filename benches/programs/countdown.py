def main() -> int:
    x, y = 50000000, 0
    while x:
        y = y + x
        x = x - 1
    return y


print(main())
