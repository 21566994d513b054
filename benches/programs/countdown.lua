local x, y = 50000000, 0
while x ~= 0 do y = y + x; x = x - 1 end
print(y)
